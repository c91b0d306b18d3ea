"""Ways by which water passes from room to room."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from damage.rooms.states import numbers_in

OPEN, CROSS_FLOODING, RESTRICTED, PIPE = CONNECTION_KINDS = ("open", "cross_flooding", "restricted", "pipe")


@dataclass(frozen=True)
class Connection:
    """Water passes either way, except by a pipe: that runs through the first room and serves the second."""

    name: str
    kind: str
    rooms: tuple[str, str]
    conductance: float = 0.0  # S F of a cross-flooding device, or of a pipe whose size is given, m2
    has_valve: bool = False
    at: tuple[float, float, float] | None = None  # the device's highest point


class Network:
    """The connections of an arrangement, on sets of rooms."""

    def __init__(self, connections: Iterable[Connection], numbers: dict[str, int]) -> None:
        self._links: dict[str, dict[int, list[tuple[int, Connection]]]] = {kind: {} for kind in CONNECTION_KINDS}
        for connection in connections:
            first, second = (numbers[name] for name in connection.rooms)
            for source, target in ((first, second), (second, first))[: 1 if connection.kind == PIPE else 2]:
                self._links[connection.kind].setdefault(source, []).append((target, connection))
        self.sources = {kind: sum(1 << room for room in links) for kind, links in self._links.items()}
        # The rooms from which water goes on in a later stage.
        self.staged = self.sources[CROSS_FLOODING] | self.sources[RESTRICTED] | self.sources[PIPE]

    def leaving(self, kind: str, wet: int) -> Iterator[tuple[int, Connection]]:
        """Connections of one kind from a wet room to one that is not, with the latter's number."""
        for source in numbers_in(wet & self.sources[kind]):
            yield from (link for link in self._links[kind][source] if not wet >> link[0] & 1)

    def beyond(self, kind: str, wet: int) -> int:
        """The rooms one connection of a kind away."""
        return sum({1 << room for room, _ in self.leaving(kind, wet)})

    def spread(self, rooms: int, kinds: tuple[str, ...] = (OPEN,)) -> int:
        """The rooms together with all that they reach by connections of these kinds."""
        before = None
        while rooms != before:
            before = rooms
            for kind in kinds:
                if rooms & self.sources[kind]:
                    rooms |= self.beyond(kind, rooms)
        return rooms
