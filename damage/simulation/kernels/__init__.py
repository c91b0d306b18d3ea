"""The compiled loop of a simulation. Heights are along the vertical, from the origin of the flotation kernels."""
