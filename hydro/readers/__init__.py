"""Read a file's surface as triangles, one module a format."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from hydro.errors import InputError
from hydro.readers.layers import chosen_by_name
from hydro.readers.surface import ReadOptions, Surface, check_triangle_count

_SUFFIXES = {
    "stl": (".stl",),
    "obj": (".obj",),
    "ply": (".ply",),
    "gltf": (".glb",),
    "vrml": (".wrl", ".vrml", ".wrz"),
    "cad": (".igs", ".iges", ".stp", ".step"),
    "rhino": (".3dm",),
    "dxf": (".dxf",),
    "offsets": (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"),
    "ghs": (".gf", ".gf1", ".gf2", ".gft", ".ghs"),
}
_FORMATS = {suffix: name for name, suffixes in _SUFFIXES.items() for suffix in suffixes}
# The formats that hold surfaces, and not a table or sections.
MESH_SUFFIXES = tuple(suffix for suffix, name in _FORMATS.items() if name not in ("offsets", "ghs"))
TABLE_SUFFIXES = tuple(suffix for suffix in _FORMATS if suffix not in MESH_SUFFIXES)
_TO_EXPORT = {
    ".msd": "it is a Maxsurf design, which only Maxsurf reads. Export its surfaces from Modeler as IGES (.igs).",
    ".hmd": "it is a Maxsurf Stability file, which only Maxsurf reads. Export the surfaces from Modeler as IGES.",
    ".dwg": "it is a DWG drawing. Save it as DXF, or export the hull as STL.",
    ".gltf": "it is glTF as text. Export it in the binary form (.glb).",
    ".fbm": "it is a DELFTship or FREE!ship model. Export the hull as STL.",
}


def suffix_of(path: Path) -> str:
    """
    >>> suffix_of(Path("Hull.v2.STL.gz"))
    '.stl'
    """
    return Path(path.name.lower().removesuffix(".gz")).suffix


def stem_of(path: Path) -> str:
    """
    >>> stem_of(Path("Tank 1.5.STL.gz"))
    'Tank 1.5'
    """
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def read_surface(path: Path, options: ReadOptions) -> Surface:
    """Read a file in the format that its name ends with."""
    suffix = suffix_of(path)
    if path.is_dir() or not path.exists():
        raise InputError(f"{'it is a folder' if path.is_dir() else 'there is no such file'}. Check the path.")
    if suffix not in _FORMATS:
        unknown = f"its name does not end with a known format. Export the hull as one of: {', '.join(_FORMATS)}."
        raise InputError(_TO_EXPORT.get(suffix, unknown))
    has_layers = _FORMATS[suffix] in ("rhino", "dxf", "gltf", "ghs")
    by_name = not has_layers and options.skip_layers is not None and bool(options.layers or options.skip_layers)
    if by_name and _FORMATS[suffix] != "cad":  # which names its objects unasked
        options = replace(options, named=True)
    # A damaged number may overflow on the way; what comes of it is refused below.
    with np.errstate(all="ignore"):
        surface: Surface = import_module(f"hydro.readers.{_FORMATS[suffix]}").read(path, options)
    if by_name:
        surface = chosen_by_name(surface, options)
    elif options.layers and not has_layers:
        surface = replace(
            surface, notes=(*surface.notes, "`layers` is for .3dm, DXF and GLB: this file was read whole.")
        )
    check_triangle_count(len(surface.triangles))
    if not len(surface.triangles):
        raise InputError("it holds no triangles. Export the hull's surfaces, or a mesh of them.")
    if not np.isfinite(surface.triangles).all():
        number = np.isfinite(surface.triangles).all(axis=(1, 2)).argmin() + 1
        raise InputError(f"triangle {number} has coordinates that are not finite. Export the file again.")
    return surface
