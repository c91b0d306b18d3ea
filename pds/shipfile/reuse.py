"""What one load of a ship file leaves for the next, so that a variant repeats only what it changes."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

from damage.rooms.cutting import RoomSolid, cut_rooms
from damage.rooms.regions import Shape
from hydro.hull import Hull
from hydro.recent import Recent


@dataclass(frozen=True, eq=False)
class HullWork:
    """A hull, and recent work on it."""

    hull: Hull
    meshes: Recent = field(default_factory=lambda: Recent(3000))
    solids: Recent = field(default_factory=lambda: Recent(1000))
    layouts: Recent = field(default_factory=lambda: Recent(6))

    def cut(self, shapes: Sequence[Shape]) -> list[RoomSolid]:
        known = {shape: solid for shape in shapes if (solid := self.solids.find(shape))}
        new = [shape for shape in dict.fromkeys(shapes) if shape not in known]
        for shape, solid in zip(new, cut_rooms(self.hull, new) if new else (), strict=True):
            known[shape] = self.solids.put(shape, solid)
        return [known[shape] for shape in shapes]


_benches = Recent(1)


def hull_work(key: Hashable, load: Callable[[], Hull]) -> HullWork:
    return _benches.get(key, lambda: HullWork(load()))
