"""From the keys of a shape to the shape."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from damage.rooms.regions import Box, Common, Drawn, OtherRoom, Prism, Region, Shape, Taper
from hydro.errors import InputError, errors_in, listed, suggest
from hydro.geometry.placement import Placement
from hydro.hull import Hull
from hydro.io.files import content_key
from hydro.readers.misplacement import misses, where_and_why
from hydro.readers.solids import NamedRooms, load_room_mesh, load_room_meshes
from hydro.recent import Recent
from hydro.repair import Closed
from pds.shipfile.mending import Mending
from pds.shipfile.room_schema import RoomTable, ShapeTable, SubtractedTable
from pds.shipfile.surface_schema import BesideTable

_NEARLY_ALL = 0.999


class ReadMesh(NamedTuple):
    path: Path
    label: str
    drawn: Drawn
    placement: Placement
    joined: list[str]  # the names of its solids, if it has several


def _no_rooms(name: str) -> Iterable[Shape]:
    raise InputError(f"room '{name}' cannot be subtracted here. Give its limits or its mesh.")


def _no_surfaces(limits: Shape, sides: Sequence[BesideTable]) -> Shape:
    raise InputError(f"beside: '{sides[0].surface}' can only limit a room, and needs [structure]. Give other limits.")


@dataclass
class ShapeReader:
    """Builds shapes, and keeps the meshes that it read and what it had to mend in them."""

    folder: Path
    hull: Hull
    recent: Recent
    mending: Mending = field(default_factory=Mending)
    meshes: dict[tuple[Any, ...], ReadMesh] = field(default_factory=dict)
    beside: Callable[[Shape, Sequence[BesideTable]], Shape] = _no_surfaces
    _contents: dict[Path, Any] = field(default_factory=dict)

    @property
    def files(self) -> list[Path]:
        return list(self._contents)

    def region(self, room: RoomTable, named: Callable[[str], Iterable[Shape]]) -> Region:
        """`named` gives the shapes of the rooms that go by a name."""
        with errors_in(f"rooms '{room.name}'"):
            region = Region(tuple(map(self._shape, [room, *room.add])), self.subtracted(room.subtract, named))
            own = region.added[0]
            for step in room.then:
                region = Region((region, *map(self._shape, step.add)), self.subtracted(step.subtract, named))
        if isinstance(own, Common) and isinstance(drawn := own.shapes[-1], Drawn):
            kept, whole = own.solid(self.hull.bounds).volume(), drawn.mesh.volume
            if kept < _NEARLY_ALL * whole:
                self.mending.warn(
                    f"Room '{room.name}' has both a mesh and limits, which keep {kept:.1f} of the mesh's "
                    f"{whole:.1f} m³. Remove the limits if the mesh is the whole room."
                )
        return region

    def subtracted(
        self, tables: Iterable[SubtractedTable], named: Callable[[str], Iterable[Shape]] = _no_rooms
    ) -> tuple[Shape, ...]:
        def shapes() -> Iterator[Shape]:
            for keys in tables:
                limits = self._shape(keys, must_meet_hull=False)
                if keys.room is None:
                    yield limits
                else:
                    rooms = map(OtherRoom, named(keys.room))
                    yield from (room if limits == Box() else Common((limits, room)) for room in rooms)

        return tuple(shapes())

    def _shape(self, keys: ShapeTable, *, must_meet_hull: bool = True) -> Shape:
        aft, forward = keys.ends
        limits = Box(keys.x, aft.y, aft.z) if aft == forward else Taper(keys.x, aft, forward)
        shapes: list[Shape] = [] if limits == Box() else [limits]
        shapes += [
            Prism(axis, tuple(loop)) for axis, loop in enumerate((keys.section, keys.profile, keys.plan)) if loop
        ]
        if keys.beside:
            shapes = [self.beside(Common(tuple(shapes)) if shapes else limits, keys.beside)]
        if keys.mesh is not None:
            with errors_in("mesh"):
                mesh = self._mesh(self.folder / keys.mesh.replace("\\", "/"), keys)
                if misses(mesh.drawn.mesh, self.hull):
                    fault = (
                        f"{mesh.label}: it misses the hull. {where_and_why(mesh.drawn.mesh, self.hull, mesh.placement)}"
                    )
                    if must_meet_hull:
                        raise InputError(fault)
                    self.mending.warn(fault)
            if mesh.joined and must_meet_hull:
                self.mending.warn(
                    f"{mesh.label}: its {len(mesh.joined)} named solids ({listed(mesh.joined)}) flood as one room. "
                    f'For a room of each, name the file itself in `meshes`, as in meshes = ["{keys.mesh}"].'
                )
            shapes.append(mesh.drawn)
        return Common(tuple(shapes)) if len(shapes) > 1 else (*shapes, limits)[0]

    def _mesh(self, path: Path, keys: ShapeTable) -> ReadMesh:
        placement = replace(self.hull.placement.in_units(keys.units or self.hull.units), **keys.placement)
        reading: dict[str, Any] = {**vars(placement), "units": keys.units, "hull_units": self.hull.units}
        reading["layers"] = keys.layers
        if path not in self._contents:
            self._contents[path] = content_key(path)
        file = (self._contents[path], *reading.values())
        if (key := (*file, keys.solid)) not in self.meshes:
            if keys.solid is None:
                whole = self.recent.get(key, lambda: load_room_mesh(path, **reading))
                closed: Closed = whole
                joined, label = list(whole.joined), path.name
            else:
                solids: NamedRooms = self.recent.get(file, lambda: load_room_meshes(path, **reading))
                if keys.solid not in solids:
                    raise InputError(f"{path}: it has no solid '{keys.solid}'. {suggest(keys.solid, solids)}")
                if all(read[:-1] != file for read in self.meshes):
                    self.mending.add_file(path.name, solids.notes, solids.routine)
                closed, joined, label = solids[keys.solid], [], f"{path.name}, '{keys.solid}'"
            self.mending.add_mesh(label, closed)
            self.meshes[key] = ReadMesh(path, label, Drawn(closed.solid), placement, joined)
        return self.meshes[key]
