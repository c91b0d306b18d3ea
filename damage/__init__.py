"""A ship with rooms: flooding and residual stability.

Names are imported on first use, from where `__init__.pyi` says.
"""

import hydro.moved

__getattr__, __dir__ = hydro._names_from_stub(__name__, __file__)
# The other names hold solids and sets of bits. They can still be imported, but a ship is made by `pds.load_ship`.
__all__ = ["Loading", "Residual"]
