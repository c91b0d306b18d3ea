"""The limits of a ship file that lie on one plane, so that a bulkhead or deck moves as a whole."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from pds.shipfile.overrides import MOVES
from pds.studies.inputs import leaves
from pds.values.expressions import Scope

SAME_PLANE = 0.002  # m, as for the walls of rooms

_POLYGON_AXES = {"plan": "xy", "section": "yz", "profile": "xz"}
_OTHER_KEYS = {
    "subdivision.zones": "x",
    "rules.afterpeak_bulkhead": "x",
    "rules.collision_bulkhead": "x",
    "subdivision.barriers": "y",
    "subdivision.decks": "z",
    "hull.bulkhead_deck": "z",
}


class Limit(NamedTuple):
    key: str
    axis: str
    position: float
    typed: Any

    @property
    def is_drawn(self) -> bool:
        """Whether it is a bulkhead or deck of [structure]."""
        return self.key.startswith(MOVES)

    @property
    def is_wall(self) -> bool:
        """Whether it is drawn or a side of a room's box, and not a polygon's corner or a zone limit."""
        return self.is_drawn or (self.key.startswith("rooms.") and self.key.split(".")[-2] == self.axis)


def _axis_of(key: str) -> str | None:
    if not key.startswith("rooms."):
        return next((axis for start, axis in _OTHER_KEYS.items() if key.startswith(start)), None)
    if found := re.search(r"\.(plan|section|profile)\.\d+\.([01])$", key):
        return _POLYGON_AXES[found[1]][int(found[2])]
    return found[1] if (found := re.search(r"\.([xyz])\.[01]$", key)) else None


def limits_of(document: dict[str, Any], scope: Scope) -> Iterator[Limit]:
    for key, typed in leaves(document):
        if (axis := _axis_of(key)) and typed is not None and str(typed).strip().casefold() != "hull":
            yield Limit(key, axis, scope.evaluate(typed), typed)


def keys_on_plane(document: dict[str, Any], limits: list[Limit], axis: str, position: float) -> dict[str, float]:
    """The keys that move the plane, each with its sign: a longitudinal bulkhead takes its mirror image along."""
    signs: dict[Limit, float] = {}
    for limit in limits:
        for sign in (1.0, -1.0) if axis == "y" else (1.0,):
            if limit.axis == axis and abs(sign * limit.position - position) <= SAME_PLANE:
                signs.setdefault(limit, sign)
    if not any(limit.is_drawn or limit.key.startswith("rooms.") for limit in signs):
        return {}
    keys = {limit.key: sign for limit, sign in signs.items()}
    # A parameter that stands for this plane and nothing else is moved itself, which keeps the file as it was written.
    for name in {limit.typed for limit in signs} & document.get("parameters", {}).keys():
        word = re.compile(rf"\b{re.escape(name)}\b", re.IGNORECASE)
        uses = [key for key, typed in leaves(document) if isinstance(typed, str) and word.search(typed)]
        own = {limit.key: sign for limit, sign in signs.items() if limit.typed == name}
        if all(key in own or key.endswith(("name", "purpose")) or key.startswith("optimise.") for key in uses):
            keys = {key: sign for key, sign in keys.items() if key not in own} | {name: next(iter(own.values()))}
    return keys
