"""Probabilistic damage stability: ship files, the SOLAS rules and the attained index.

The public names are listed in `__init__.pyi` and imported on first use.
"""

import hydro.moved

__getattr__, __dir__ = hydro._names_from_stub(__name__, __file__)
