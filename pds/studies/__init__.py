"""Many variants of one ship file, or many floodings in time, on this machine or on a cluster."""
