"""DXF meshes: polyface and polygon meshes, MESH and 3DFACE, also within blocks."""

import logging
import tempfile
from collections.abc import Iterable, Iterator
from itertools import groupby, repeat
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hydro.checks import METRES_PER_CAD_UNIT
from hydro.errors import InputError
from hydro.readers.content import read_content
from hydro.readers.extras import require
from hydro.readers.layers import LayerChoice
from hydro.readers.names import best_name
from hydro.readers.nesting import Member, check_blocks
from hydro.readers.polygons import grid_quads, placed, split_quads, triangulate
from hydro.readers.surface import Mark, ReadOptions, Surface

# By the value of $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 13: "um", 14: "dm", 21: "survey ft"}
_METRES = {code: METRES_PER_CAD_UNIT[unit] for code, unit in _UNITS.items()}
_SPLINE_FITTED = 4


def _points(vectors: Iterable[Any]) -> np.ndarray:
    return np.array([tuple(vector) for vector in vectors], dtype=float).reshape(-1, 3)


def _polygons(vertices: np.ndarray, faces: list[list[int]]) -> np.ndarray:
    corners = np.array([corner for face in faces for corner in face], dtype=np.int64)
    return triangulate(vertices, np.array([len(face) for face in faces], dtype=np.int64), corners)


def _polyface(entity: Any) -> np.ndarray:
    vertices = _points(vertex.dxf.location for vertex in entity.vertices if not vertex.is_face_record)
    records = ([vertex.dxf.get(f"vtx{k}", 0) for k in range(4)] for vertex in entity.vertices if vertex.is_face_record)
    # A negative number marks an invisible edge, and zero no corner.
    faces = ([abs(number) - 1 for number in record if number] for record in records)
    return _polygons(vertices, [face for face in faces if len(face) > 2])


def _polygon_mesh(entity: Any) -> np.ndarray:
    grid = _points(vertex.dxf.location for vertex in entity.vertices).reshape(entity.dxf.m_count, entity.dxf.n_count, 3)
    return split_quads(grid_quads(np.pad(grid, [(0, entity.is_m_closed), (0, entity.is_n_closed), (0, 0)], "wrap")))


def _has_surface(entity: Any) -> bool:
    kind = entity.dxftype()
    if kind == "POLYLINE":
        return entity.is_poly_face_mesh or entity.is_polygon_mesh
    return kind in ("3DFACE", "MESH", "3DSOLID", "BODY") or kind.endswith("SURFACE")


def _triangles(entity: Any, layer: str) -> np.ndarray:
    kind = entity.dxftype()
    if kind == "3DFACE":
        return split_quads(_points(entity.dxf.get(f"vtx{k}", entity.dxf.vtx2) for k in range(4))[None])
    if kind == "MESH" and not entity.dxf.subdivision_levels:
        return _polygons(_points(entity.vertices), [list(face) for face in entity.faces])
    if kind == "POLYLINE" and entity.is_poly_face_mesh:
        return _polyface(entity)
    if kind == "POLYLINE" and not entity.dxf.flags & _SPLINE_FITTED:
        return _polygon_mesh(entity)
    raise InputError(
        f"layer '{layer}' holds a {'smoothed mesh' if kind in ('MESH', 'POLYLINE') else kind}, whose shape DXF does "
        "not store as faces. Export it as a plain mesh, STL or STEP, or leave its layer out with `layers`."
    )


def _count(entity: Any) -> int:
    """An entity's triangles, erring low, without building them."""
    kind = entity.dxftype()
    if kind == "MESH":
        return sum(len(face) - 2 for face in entity.faces)
    if kind == "POLYLINE" and entity.is_poly_face_mesh:
        return sum(_count_face(vertex.dxf) for vertex in entity.vertices if vertex.is_face_record)
    if kind == "POLYLINE":
        return 2 * max(0, entity.dxf.m_count - 1) * max(0, entity.dxf.n_count - 1)
    return _count_face(entity.dxf) if kind == "3DFACE" else 0


def _count_face(corners: Any) -> int:
    last = corners.get("vtx3")
    return 2 if last and last != corners.get("vtx2", last) else 1


class _Within(NamedTuple):
    """A block or the model space, and what its entities take from the insert that places it."""

    block: Any
    layer: str = "0"
    hidden: bool = False
    wanted: bool = False

    def entities(self, choice: LayerChoice) -> Iterator[tuple[Any, str, bool, bool]]:
        """Each insert or surface, its layer, and whether it is hidden and wanted."""
        for entity in self.block:
            if entity.dxftype() == "INSERT" or _has_surface(entity):
                # Within a block, layer 0 stands for the layer of the insert.
                layer = self.layer if entity.dxf.layer == "0" else entity.dxf.layer
                unseen = self.hidden or bool(entity.dxf.invisible) or choice.is_hidden(layer)
                yield entity, layer, unseen, self.wanted or choice.is_wanted(layer)


def _members(within: _Within, choice: LayerChoice) -> Iterator[Member]:
    surfaces = 0
    for entity, layer, unseen, chosen in within.entities(choice):
        surfaces += 1
        if entity.dxftype() != "INSERT":
            yield Member(_count(entity) if chosen and not unseen else 0)
        elif (block := entity.block()) is not None:
            yield Member(block=_Within(block, layer, unseen, chosen), copies=max(1, entity.mcount))
    # Lines and text are looked at again in each copy of their block.
    yield from repeat(Member(), len(within.block) - surfaces)


def _walk(within: _Within, choice: LayerChoice) -> Iterator[tuple[str, np.ndarray]]:
    for entity, layer, unseen, chosen in within.entities(choice):
        if entity.dxftype() != "INSERT":
            if choice.takes(layer, hidden=unseen, wanted=chosen):
                yield layer, _triangles(entity, layer)
            continue
        block = entity.block()
        if block is None or block.block_record.is_xref:
            if chosen and not unseen:
                raise InputError(
                    f"the block '{entity.dxf.name}' on layer '{layer}' is not in the file. "
                    "Bind it to the drawing, or leave its layer out with `layers`."
                )
            continue
        pieces = list(_walk(_Within(block, layer, unseen, chosen), choice))
        if pieces:
            runs = [(name, np.concatenate([piece for _, piece in run])) for name, run in groupby(pieces, itemgetter(0))]
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                matrix = np.array(list(copy.matrix44().rows())).T
                yield from ((name, placed(triangles, matrix)) for name, triangles in runs)


def _marks(space: Any, visible: dict[str, bool]) -> Iterator[Mark]:
    """Each text, at the point that it hangs on."""
    for text in space.query("TEXT MTEXT"):
        at = text.ocs().to_wcs(text.get_placement()[1]) if text.dxftype() == "TEXT" else text.dxf.insert
        if (name := " ".join(text.plain_text().split())) and not text.dxf.invisible:
            yield Mark(text.dxf.layer, name, (at.x, at.y, at.z), visible[text.dxf.layer])


def _surface(content: bytes, options: ReadOptions) -> Surface:
    import ezdxf.filemanagement

    # Only from a file does ezdxf tell binary from text and find the code page.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "drawing.dxf"
        copy.write_bytes(content.removeprefix(b"\xef\xbb\xbf"))
        drawing = ezdxf.filemanagement.readfile(copy, errors="replace")
    # An entity may use a layer that the table leaves out.
    visible = {
        entity.dxf.layer: True for block in drawing.blocks for entity in block if entity.dxf.is_supported("layer")
    }
    visible |= {layer.dxf.name: layer.is_on() and not layer.is_frozen() for layer in drawing.layers}
    choice = LayerChoice(options, visible)
    model = _Within(drawing.modelspace())
    check_blocks(model, lambda within: _members(within, choice))
    pieces = [(layer, best_name(layer), piece) for layer, piece in _walk(model, choice)]
    # ezdxf makes up a header for a file that has none.
    metres = _METRES.get(drawing.header.get("$INSUNITS", 0)) if b"$INSUNITS" in content else None
    return choice.surface(pieces, metres, [], list(_marks(model.block, visible)) if options.is_open else ())


def read(path: Path, options: ReadOptions) -> Surface:
    require("ezdxf", "dxf", "DXF")
    content = read_content(path)
    logger = logging.getLogger("ezdxf")
    if not logger.handlers:
        logger.addHandler(logging.NullHandler())
    try:
        return _surface(content, options)
    except InputError:
        raise
    except Exception as error:  # ezdxf meets damage with exceptions of every kind
        reason = "not DXF" if isinstance(error, OSError) and not error.errno else " ".join(str(error).split())[:200]
        raise InputError(f"it is cut short or damaged ({reason or type(error).__name__}). Export it again.") from error
