"""Rhino models (.3dm): meshes, the render meshes saved with surfaces, and blocks of these."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from hydro.checks import METRES_PER_CAD_UNIT
from hydro.errors import InputError
from hydro.readers import faceting
from hydro.readers.cad_curving import curved
from hydro.readers.content import read_content
from hydro.readers.extras import in_own_process, require
from hydro.readers.layers import LayerChoice
from hydro.readers.names import best_name
from hydro.readers.nesting import Member, check_blocks
from hydro.readers.polygons import placed
from hydro.readers.rhino_faces import sampler
from hydro.readers.rhino_meshes import Rendered, mesh_triangles, refined_if_coarse, rendered
from hydro.readers.surface import Mark, ReadOptions, Surface, check_triangle_count

_UNITS = {"Millimeters": "mm", "Centimeters": "cm", "Meters": "m", "Inches": "in", "Feet": "ft"}
_UNITS |= {"Microns": "um", "Decimeters": "dm", "Kilometers": "km", "Yards": "yd"}
_METRES = {name: METRES_PER_CAD_UNIT[unit] for name, unit in _UNITS.items()}
_OPEN_TRIANGLES = 10_000  # of one face of a drawing
_SIGNATURE = b"3D Geometry File Format"
# Type codes of openNURBS chunks. A short chunk holds a value in place of a length.
_SHORT, _OBJECT_TABLE, _END_OF_TABLE, _END_OF_FILE = 0x80000000, 0x10000013, 0xFFFFFFFF, 0x7FFF
_HEADER = 32


def _count_objects(content: bytes) -> int:
    """Walk the file's chunks, because the library passes over a damaged object or a missing end in silence."""
    version = content[len(_SIGNATURE) : _HEADER].strip()
    head = 12 if version.isdigit() and int(version) >= 50 else 8
    at, count, in_table = _HEADER, 0, False
    while at + head <= len(content):
        code, length = (int.from_bytes(part, "little") for part in (content[at : at + 4], content[at + 4 : at + head]))
        at += head + (0 if code & _SHORT or code == _OBJECT_TABLE else length)
        if code == _END_OF_FILE and at <= len(content):
            return count
        if code in (_OBJECT_TABLE, _END_OF_TABLE):
            in_table = code == _OBJECT_TABLE
        else:
            count += in_table
    raise InputError("it lacks the mark that ends a Rhino model, so it is cut short or damaged. Save it again.")


def _stored(owner: Any) -> Any:
    """The mesh that was saved with a face or an extrusion, or None."""
    import rhino3dm

    meshes = (owner.GetMesh(kind) for kind in (rhino3dm.MeshType.Render, rhino3dm.MeshType.Any))
    return next((mesh for mesh in meshes if mesh is not None and len(mesh.Faces)), None)


def _count(geometry: Any) -> int:
    """An object's triangles, erring low, without building them."""
    import rhino3dm

    if isinstance(geometry, rhino3dm.Mesh):
        return geometry.Faces.TriangleCount + 2 * geometry.Faces.QuadCount
    if isinstance(geometry, rhino3dm.Brep):
        return sum(max(1, _count(_stored(face))) for face in geometry.Faces)
    if isinstance(geometry, rhino3dm.Extrusion):
        return max(1, _count(_stored(geometry)))
    return int(isinstance(geometry, rhino3dm.Surface))


class _Model:
    def __init__(self, model: Any, options: ReadOptions) -> None:
        self.model = model
        self.objects = {item.Attributes.Id: item for item in model.Objects}
        self.layers = {layer.Index: layer.FullPath for layer in model.Layers}
        off = {layer.FullPath for layer in model.Layers if not layer.Visible}
        visible = {path: not any(f"{path}::".startswith(f"{name}::") for name in off) for path in self.layers.values()}
        self.choice, self._visible = LayerChoice(options, visible), visible
        self._leaves = Counter(path.rpartition("::")[2] for path in self.layers.values())

    def _layer_name(self, path: str) -> str:
        """A layer's own name, or its whole path where two layers have that name."""
        leaf = path.rpartition("::")[2]
        return leaf if self._leaves[leaf] == 1 else path.replace("::", " ")

    def _seen(self, items: Iterable[Any], hidden: bool, wanted: bool) -> Iterator[tuple[Any, str, bool, bool]]:
        """Each object in model space, its layer, and whether it is hidden and wanted."""
        import rhino3dm

        for item in items:
            attributes = item.Attributes
            layer = self.layers.get(attributes.LayerIndex, "")
            unseen = (
                hidden or self.choice.is_hidden(layer) or not attributes.Visible or attributes.Mode.name == "Hidden"
            )
            if attributes.ActiveSpace != rhino3dm.ActiveSpace.PageSpace:
                yield item, layer, unseen, wanted or self.choice.is_wanted(layer)

    def marks(self, items: Iterable[Any]) -> Iterator[Mark]:
        """The text dots, and the points that have a name."""
        import rhino3dm

        for item, layer, _, _ in self._seen(items, False, False):
            geometry, attributes = item.Geometry, item.Attributes
            if isinstance(geometry, rhino3dm.TextDot):
                name, at = geometry.Text or attributes.Name, geometry.Point
            elif isinstance(geometry, rhino3dm.Point):
                name, at = attributes.Name, geometry.Location
            else:
                continue
            if (name := " ".join((name or "").split())) and attributes.Visible and attributes.Mode.name != "Hidden":
                yield Mark(layer, name, (at.X, at.Y, at.Z), self._visible.get(layer, True))

    def members(self, within: tuple[tuple[Any, ...], bool, bool]) -> Iterator[Member]:
        """What the objects of a block count for, given their ids and whether the block is hidden and wanted."""
        import rhino3dm

        keys, hidden, wanted = within
        for item, _, unseen, asked in self._seen(filter(None, map(self.objects.get, keys)), hidden, wanted):
            geometry = item.Geometry
            if isinstance(geometry, rhino3dm.InstanceReference):
                block = self.model.InstanceDefinitions.FindId(geometry.ParentIdefId)
                yield Member(block=(tuple(block.GetObjectIds()) if block else (), unseen, asked))
            else:
                yield Member(_count(geometry) if asked and not unseen else 0)

    def chosen(
        self, items: Iterable[Any], matrix: np.ndarray, hidden: bool = False, wanted: bool = False
    ) -> Iterator[tuple[Any, str, str, np.ndarray]]:
        """Each object to read: its geometry, its name, its layer and where its blocks put it."""
        import rhino3dm

        surfaces = (rhino3dm.Mesh, rhino3dm.Brep, rhino3dm.Surface, rhino3dm.SubD)
        for item, layer, unseen, asked in self._seen(items, hidden, wanted):
            geometry, attributes = item.Geometry, item.Attributes
            if isinstance(geometry, rhino3dm.InstanceReference):
                block = self.model.InstanceDefinitions.FindId(geometry.ParentIdefId)
                members = [self.objects.get(key) for key in block.GetObjectIds()] if block else []
                if (not members or None in members) and asked and not unseen:
                    raise InputError(
                        f"a block on layer '{layer}' is linked to another file, or damaged. "
                        "Embed it in Rhino's BlockManager, or leave its layer out with `layers`."
                    )
                move = np.array([[getattr(geometry.Xform, f"M{i}{j}") for j in range(4)] for i in range(4)])
                outer = best_name(attributes.Name or "", block.Name if block else "")
                inside = self.chosen(filter(None, members), matrix @ move, unseen, asked)
                yield from ((member, outer or name, on, moved) for member, name, on, moved in inside)
            elif geometry is None:
                raise InputError(f"an object on layer '{layer}' is damaged. Save the file again.")
            elif isinstance(geometry, surfaces) and self.choice.takes(layer, hidden=unseen, wanted=asked):
                yield geometry, best_name(attributes.Name or "", self._layer_name(layer)), layer, matrix


def _faces(geometry: Any, layer: str) -> Iterator[np.ndarray | Rendered | Callable[[float], np.ndarray]]:
    """The stored triangles of each face, or else a way to sample it."""
    import rhino3dm

    if isinstance(geometry, rhino3dm.SubD):
        raise InputError(
            f"layer '{layer}' holds a SubD object. Convert it with Rhino's Mesh or ToNURBS, and save again."
        )
    if isinstance(geometry, rhino3dm.Extrusion):
        geometry = _stored(geometry) or geometry.ToBrep(True)
    elif isinstance(geometry, rhino3dm.Surface):
        geometry = rhino3dm.Brep.CreateFromSurface(geometry)
    if isinstance(geometry, rhino3dm.Mesh):
        if not len(geometry.Faces):
            raise InputError(f"a mesh on layer '{layer}' has no faces, so it may be damaged. Delete it, or save again.")
        yield mesh_triangles(geometry)
        return
    for face in geometry.Faces:
        mesh = _stored(face)
        triangles = sampler(geometry, face) if mesh is None else rendered(mesh)
        if triangles is None:
            raise InputError(
                f"a trimmed surface on layer '{layer}' was saved without its render mesh. In Rhino, show the model in "
                "a shaded viewport and save it with 'Save small' off, or export it as STEP or IGES."
            )
        yield triangles


def _surface(content: bytes, options: ReadOptions, objects: int) -> Surface:
    import rhino3dm

    file = rhino3dm.File3dm.FromByteArray(content)
    if file is None:
        raise InputError("it is damaged, or from a newer Rhino than rhino3dm reads. Save it again, or export STEP.")
    model = _Model(file, options)
    on_top = [item for item in model.objects.values() if not item.Attributes.IsInstanceDefinitionObject]
    check_blocks((tuple(item.Attributes.Id for item in on_top), False, False), model.members)
    names: list[tuple[str, str]] = []
    unmeshed, count = [], 0
    pieces: list[tuple[int, np.ndarray]] = []
    saved: dict[int, tuple[Rendered, np.ndarray]] = {}  # by their place among the pieces
    for number, (geometry, name, layer, matrix) in enumerate(model.chosen(on_top, np.eye(4))):
        names.append((layer, name))
        for face in _faces(geometry, layer):
            if callable(face):
                unmeshed.append((number, face, matrix))
                continue
            if isinstance(face, Rendered):
                saved[len(pieces)] = face, matrix
            pieces.append((number, placed(face.triangles if isinstance(face, Rendered) else face, matrix)))
            check_triangle_count(count := count + len(pieces[-1][1]))
    notes, routine = [], []
    if len(file.Objects) < objects:
        notes.append(
            f"Only {len(file.Objects):,} of the file's {objects:,} objects could be read; the rest are damaged or "
            "belong to a plug-in. Look at the closed hull before using it."
        )
    if saved and not options.is_open:
        notes.append(
            f"Used the render meshes saved in the file ({len(saved)}). They are as fine as Rhino's mesh setting was; "
            "STEP or IGES keeps the volume within 0.1 %."
        )
    if saved or unmeshed:
        rough = np.concatenate(
            [piece for _, piece in pieces] + [placed(sample(np.inf), at) for _, sample, at in unmeshed]
        )
    if saved and options.is_open:
        for row, (face, matrix) in saved.items():
            sag = faceting.open_tolerance(rough) / float(np.linalg.norm(matrix[:3, :3], 2))
            if faceting.mean_sag(*(mesh := np.split(face.with_normals, 2, axis=2))) > sag:
                pieces[row] = pieces[row][0], placed(curved(mesh[0], mesh[1], sag)[0], matrix)
    elif saved and (finer := refined_if_coarse(list(saved.values()), rough)):
        for row, triangles in zip(saved, finer, strict=True):
            pieces[row] = pieces[row][0], triangles
        notes.append("The render meshes might have missed over 1 % of the volume, so they were refined.")
    if unmeshed:
        tolerance = faceting.TARGET * faceting.rough_volume(rough) / faceting.area(rough)
        tolerance = faceting.open_tolerance(rough) if options.is_open else tolerance
        for number, sample, matrix in unmeshed:
            own = tolerance / float(np.linalg.norm(matrix[:3, :3], 2))
            if options.is_open:
                own = faceting.affordable(own, len(sample(faceting.TRIAL * own)), _OPEN_TRIANGLES)
            pieces.append((number, placed(sample(own), matrix)))
            check_triangle_count(count := count + len(pieces[-1][1]))
        promise = "" if options.is_open else ", keeping volume within 0.1 %"
        routine.append(f"Sampled faces saved without a mesh ({len(unmeshed)}){promise}.")
    by_object = groupby(sorted(pieces, key=itemgetter(0)) if options.named else pieces, itemgetter(0))
    whole = [(names[number], np.concatenate([piece for _, piece in run])) for number, run in by_object]
    named = [(layer, name, triangles) for (layer, name), triangles in whole]
    marks = list(model.marks(on_top)) if options.is_open else []
    surface = model.choice.surface(named, _METRES.get(file.Settings.ModelUnitSystem.name), notes + routine, marks)
    return replace(surface, routine=tuple(routine))


def read(path: Path, options: ReadOptions) -> Surface:
    require("rhino3dm", "rhino", "Rhino files")
    content = read_content(path)
    if not content.startswith(_SIGNATURE):
        raise InputError("it is not a Rhino model. Save it again from Rhino.")
    return in_own_process(_surface, content, options, _count_objects(content))
