"""IGES and STEP, tessellated by Open CASCADE through cascadio."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from hydro.checks import METRES_PER_UNIT
from hydro.errors import InputError
from hydro.readers import cad_text, faceting
from hydro.readers.cad_blocks import check_copies
from hydro.readers.cad_curving import curved
from hydro.readers.cad_lost import lost_faces
from hydro.readers.cad_outlines import iges_outlines, step_outlines
from hydro.readers.cad_units import metres_per_answer
from hydro.readers.content import plain_text, read_content
from hydro.readers.extras import in_own_process, require
from hydro.readers.gltf import Instance, Scene
from hydro.readers.names import best_name
from hydro.readers.polygons import placed, without_collapsed
from hydro.readers.surface import LostFace, ReadOptions, Surface

Kind = Literal["iges", "step"]

_ANGLE = 0.35  # radians between neighbouring facets
_LOOSE_ANGLE = 0.1  # the same, where the tolerance has no hold on some faces
_MOST_PASSES = 6
_ENOUGH_TRIANGLES = 500_000
_OPEN_TRIANGLES, _SMALL_FACE = 50_000, 1000  # of a drawing, and of a face that is worth refining alone
_PART = attrgetter("part")


class _Face(NamedTuple):
    """A face's triangles in place, the surface's normals at their corners, and the part that it is of."""

    triangles: np.ndarray
    normals: np.ndarray
    part: Instance
    primitive: int  # the same in every copy of the part


def _faces(glb: bytes) -> Iterator[_Face]:
    if not glb:
        return
    scene = Scene(glb)
    for part in scene.instances():
        turn = part.matrix[:3, :3].T
        for primitive in part.primitives:
            triangles = scene.at_corners(primitive, "POSITION") @ turn + part.matrix[:3, 3]
            normals = scene.at_corners(primitive, "NORMAL") @ turn / np.cbrt(np.linalg.det(turn))
            yield _Face(triangles, normals, part, id(primitive))


def _mesh(content: bytes, kind: Kind, linear: float, angle: float, relative: bool = False) -> list[_Face]:
    """`linear` is in millimetres, or else a share of each edge's length."""
    import cascadio

    return list(_faces(cascadio.load(content, kind, linear, angle, relative, merge_primitives=False)))


def _name(part: Instance) -> str:
    """The product's name, or else that of its instance or assembly."""
    return best_name(part.mesh_name, *part.path[::-1])


def _loss(faces: list[_Face], metres: float) -> float:
    """The share of the volume that lies between the triangles and the surfaces."""
    triangles = np.concatenate([face.triangles for face in faces]) * metres
    gap = faceting.gap_volume(triangles, np.concatenate([face.normals for face in faces]))
    return gap / max(faceting.rough_volume(triangles), np.finfo(float).tiny)


def _worst_loss(faces: list[_Face], metres: float) -> float:
    """A small tank must be as true as the large ones beside it."""
    by_name: dict[str, list[_Face]] = {}
    for part, own in groupby(faces, _PART):
        by_name.setdefault(_name(part), []).extend(own)
    return max(_loss(own, metres) for own in by_name.values())


def _lost(copies: list[list[_Face]], metres: float, declared: cad_text.Declared) -> tuple[LostFace, ...]:
    """The faces that the text has and the triangles lack, if they can be located."""
    if declared.units is None:
        return ()
    factor = metres / METRES_PER_UNIT[declared.units]
    to_file = np.diag([factor, factor, factor, 1.0])
    # The text has each part in its own axes.
    patches = [placed(own[0].triangles, to_file @ np.linalg.inv(own[0].part.matrix)) for own in copies]
    matrices = [[to_file @ face.part.matrix @ np.linalg.inv(to_file) for face in own] for own in copies]
    try:
        outlines = [*step_outlines(declared.step_entities), *iges_outlines(declared.iges_entities)]
        lost = lost_faces(outlines, patches, matrices)
    except (LookupError, ValueError, RecursionError):  # a kind of face or curve that only Open CASCADE reads
        return ()
    return lost if all(np.isfinite(face.outline).all() for face in lost) else ()


def _count(faces: list[_Face]) -> int:
    return sum(len(face.triangles) for face in faces)


def _is_loose(face: _Face, tolerance: float) -> bool:
    """Whether Open CASCADE passed over the tolerance, as it does where a trim curve lies off its surface."""
    return faceting.mean_sag(face.triangles, face.normals) > tolerance


def _is_small_and_coarse(face: _Face, tolerance: float) -> bool:
    return len(face.triangles) < _SMALL_FACE and _is_loose(face, tolerance)


def _is_stuck(faces: list[_Face], tolerance: float, loss_of: Callable[[list[_Face]], float]) -> bool:
    """Whether too much is lost, and most of it in faces that a tighter tolerance would not refine."""
    if (loss := loss_of(faces)) <= faceting.TARGET:
        return False
    others = [face._replace(normals=0.0 * face.normals) if _is_loose(face, tolerance) else face for face in faces]
    return loss_of(others) < loss / 2.0


def _curved(face: _Face, tolerance: float) -> _Face:
    triangles, normals = curved(face.triangles, face.normals, tolerance)
    return face._replace(triangles=triangles, normals=normals)


def _refined(content: bytes, kind: Kind, metres: float, options: ReadOptions) -> tuple[list[_Face], float, float]:
    """Tighten the tolerance until little volume is lost. Gives the faces, the tolerance (m) and the share lost."""

    def mesh(linear: float, angle: float, relative: bool = False) -> list[_Face]:
        if faces := _mesh(content, kind, linear, angle, relative):
            return faces
        raise InputError("it holds no surfaces that can be read. Export surfaces or solids, not curves or meshes.")

    loss_of = partial(_worst_loss if options.named else _loss, metres=metres)
    rough = np.concatenate([face.triangles for face in mesh(0.02, _ANGLE, relative=True)]) * metres
    if options.is_open:
        fine = float(f"{faceting.open_tolerance(rough):.2g}")
        on_trial = _count(mesh(faceting.TRIAL * fine * 1000.0, _ANGLE))
        tolerance = float(f"{faceting.affordable(fine, on_trial, _OPEN_TRIANGLES):.2g}")
        faces, sag = mesh(tolerance * 1000.0, _ANGLE), fine / metres
        # A trunk must not be coarse for being drawn with the shell.
        return [_curved(one, sag) if _is_small_and_coarse(one, sag) else one for one in faces], tolerance, 0.0
    wanted = 10.0 * faceting.TARGET * faceting.rough_volume(rough) / faceting.area(rough)
    angle, is_stuck, loss = _ANGLE, False, np.inf
    for _ in range(_MOST_PASSES - 1):
        # The last digits of the sums depend on the number of threads, and would change the mesh.
        tolerance = float(f"{wanted:.2g}")
        faces, sag = mesh(tolerance * 1000.0, angle), tolerance / metres
        if not is_stuck and (is_stuck := _is_stuck(faces, sag, loss_of)):
            # The angle still holds on loose faces, but it multiplies the triangles of every small fillet too.
            angle = max(_LOOSE_ANGLE, _ANGLE * min(1.0, (len(rough) / _ENOUGH_TRIANGLES) ** 0.5))
            faces = mesh(tolerance * 1000.0, angle)
        if is_stuck:
            faces = [_curved(face, sag / 2.0) if _is_loose(face, sag / 2.0) else face for face in faces]
        before, loss = loss, loss_of(faces)
        if loss <= faceting.TARGET or _count(faces) > _ENOUGH_TRIANGLES or (is_stuck and loss > 0.9 * before):
            break
        wanted = tolerance * max(0.1, 0.85 * faceting.TARGET / loss)
    return faces, tolerance, loss


def _tessellate(content: bytes, kind: Kind, declared: cad_text.Declared, options: ReadOptions) -> Surface:
    # cascadio does without trimesh, which takes most of a second to import. This process is the reader's own.
    sys.modules.setdefault("trimesh", None)  # type: ignore[arg-type]
    metres = metres_per_answer(kind, lambda text, linear: [face[:2] for face in _mesh(text, kind, linear, 1.0)])
    faces, tolerance, loss = _refined(content, kind, metres, options)
    if loss > faceting.REFUSED:
        raise InputError(
            f"its surfaces cannot be tessellated finely enough: the triangles may miss {loss:.1%} of the volume. "
            "Export the hull's surfaces alone and to a tighter tolerance, or a fine mesh of them as STL."
        )
    notes = [
        f"Tessellated the surfaces into {_count(faces):,} triangles, to a tolerance of {tolerance * 1000.0:.2g} mm.",
        *declared.notes,
    ]
    if loss > faceting.PROMISED:
        notes.append(f"The triangles may miss {loss:.2%} of the volume. For less, export a fine mesh as STL.")
    copies: dict[int, list[_Face]] = {}
    for face in faces:
        copies.setdefault(face.primitive, []).append(face)
    lost = _lost(list(copies.values()), metres, declared) if len(copies) < declared.faces else ()
    if len(copies) < declared.faces and not lost:
        notes.append(
            f"Only {len(copies)} of the file's {declared.faces} faces could be tessellated, and the rest could not be "
            "located. Look at the closed shape before using it, or export a mesh as STL."
        )
    if declared.units is None:
        notes.append("The file's units are mixed or unusual. It was converted to metres: give `origin` in metres.")
    units = declared.units or "m"
    parts = [(_name(part), np.concatenate([face.triangles for face in own])) for part, own in groupby(faces, _PART)]
    whole = Surface.of([(name, without_collapsed(own) * metres) for name, own in parts])
    in_units = whole.triangles / METRES_PER_UNIT[units]
    return replace(whole, triangles=in_units, units=units, notes=tuple(notes), routine=(notes[0],), lost=lost)


def read(path: Path, options: ReadOptions) -> Surface:
    require("cascadio", "cad", "IGES and STEP")
    text = plain_text(read_content(path))
    if b"ISO-10303" in text[:100].upper() or path.name.lower().removesuffix(".gz").endswith((".stp", ".step")):
        kind, declared = "step", cad_text.step(text)
    else:
        lines = cad_text.iges_lines(text)
        kind, declared, text = "iges", cad_text.iges(lines), b"\n".join([*lines, b""])
    check_copies(declared)
    return in_own_process(_tessellate, text, kind, declared, options)
