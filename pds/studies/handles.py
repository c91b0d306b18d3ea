"""What a study's KEY moves in the ship file."""

import copy
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hydro.errors import InputError, errors_in
from pds.shipfile.assembly import load_ship, read_ship_file
from pds.shipfile.overrides import apply_overrides, locate
from pds.shipfile.tables.inlining import names_frame_list, read_with_tables
from pds.studies.drawn_planes import drawn_limits, drawn_planes
from pds.studies.inputs import TABLES, Overrides, layered
from pds.studies.planes import Limit, keys_on_plane, limits_of
from pds.values.expressions import Scope

PLANE = re.compile(r"([xyz])\s*@(.+)", re.IGNORECASE)
_OFFSET = re.compile(r"(.*\S)\s*([+-])\s*(\d+\.?\d*|\.\d+)")


class Target(NamedTuple):
    """A key that is set to sign × value + offset."""

    key: str
    sign: float = 1.0
    offset: float = 0.0

    def setting(self, value: Any) -> Any:
        if (self.sign, self.offset) == (1.0, 0.0):
            return value
        if isinstance(value, str):
            return f"{'-' if self.sign < 0 else ''}({value}){self.offset:+}"
        return round(self.sign * value + self.offset, 9)


@dataclass(frozen=True)
class Handle:
    name: str
    targets: tuple[Target, ...]
    given: float | None  # its value in the ship file, if that has one and it is a number

    def overrides(self, value: Any) -> dict[str, Any]:
        return {target.key: target.setting(value) for target in self.targets}


class GivenShip:
    """The ship that a study starts from. It must be valid."""

    def __init__(self, path: Path, overrides: Overrides) -> None:
        self.path, self.overrides = path, dict(overrides)
        self.ship = load_ship(path, overrides)
        self.file = read_ship_file(path, overrides)[0]
        self.document = read_with_tables(path, overrides).content
        self.scope = Scope(self.file.parameters, self.file.frames.table() if self.file.frames else None)

    @cached_property
    def drawn_planes(self) -> list[tuple[str, float]]:
        return drawn_planes(self.file, self.ship.hull, self.path.parent)

    def _limits_in(self, document: dict[str, Any], scope: Scope) -> list[Limit]:
        return [*limits_of(document, scope), *drawn_limits(self.drawn_planes, document, scope)]

    @cached_property
    def limits(self) -> list[Limit]:
        return self._limits_in(self.document, self.scope)

    def number(self, value: Any) -> float:
        try:
            return self.scope.evaluate(value)
        except ValueError as error:
            raise InputError(str(error)) from None

    def moves_bulkhead(self, handle: Handle) -> bool:
        if handle.given is None:
            return False
        moved = apply_overrides(self.document, handle.overrides(handle.given + 0.01))
        after = set(self._limits_in(moved, Scope(moved.get("parameters", {}), self.scope.frames)))
        return {limit.axis for limit in self.limits if limit not in after} == {"x"}

    def _plane(self, axis: str, place: str) -> tuple[list[Target], float]:
        position = self.number(place)
        keys = keys_on_plane(self.document, self.limits, axis, position)
        if not keys:
            walls = {limit.position for limit in self.limits if limit.axis == axis and limit.is_wall}
            nearest = sorted(sorted(walls, key=lambda wall: abs(wall - position))[:5])
            remedy = f"The nearest are at {', '.join(f'{wall:g}' for wall in nearest)}." if walls else "None is typed."
            raise InputError(f"no room has a limit at {axis} = {position:g}. {remedy}")
        return [Target(key, sign) for key, sign in keys.items()], position

    def _key(self, key: str) -> float | None:
        """The key's number, if it has one. A key that no value could make right is refused."""
        if key in TABLES or key in (f"{head}.{option}" for head in TABLES for option in ("file", "sheet")):
            return None
        if names_frame_list(key) and key not in self.file.parameters:
            return None
        container, index = locate(copy.deepcopy(self.document), key)
        if isinstance(container, dict) and index.isdecimal():
            raise InputError(f"the file has no list {key.rpartition('.')[0]}. Give it first, in the file or by --set.")
        typed = container.get(index) if isinstance(container, dict) else container[index]
        try:
            read_ship_file(self.path, layered(self.overrides, {key: 1.0}))
        except InputError as error:
            if isinstance(typed, dict | list) and not key.startswith("hull.file"):
                raise InputError(f"it holds several values. Name one, such as {key}.{_first_key(typed)}.") from None
            if "unknown key" in str(error):
                raise InputError(str(error).removeprefix(f"{self.path}: ")) from None
        try:
            return self.scope.evaluate(typed)
        except ValueError:
            return None

    def _single(self, word: str) -> tuple[list[Target], float | None]:
        if plane := PLANE.fullmatch(word):
            return self._plane(plane[1].lower(), plane[2])
        if word.casefold() == "gm" and word not in self.file.parameters:
            gms = {name: condition.loading.gm for name, condition in self.ship.conditions.items()}
            return [Target(f"conditions.{n}.gm", 1.0, round(gm - gms["dl"], 9)) for n, gm in gms.items()], gms["dl"]
        if shifted := _OFFSET.fullmatch(word):
            key, offset = shifted[1], float(shifted[2] + shifted[3])
            given = self._key(key)
            return [Target(key.removeprefix("parameters."), 1.0, offset)], given and round(given - offset, 9)
        return [Target(word.removeprefix("parameters."))], self._key(word)

    def _words(self, name: str) -> list[str]:
        """The keys between the commas, but for the commas in the names of rooms and openings."""
        items = (item for head in TABLES for item in self.document.get(head, ()))
        for own in (str(item["name"]) for item in items if "," in str(item.get("name"))):
            name = name.replace(f".{own}.", f".{own}.".replace(",", "\0"))
        return [word.strip().replace("\0", ",") for word in name.split(",")]

    def handle(self, name: str) -> Handle:
        with errors_in(f"{self.path}: cannot vary {name:.200}"):
            parts = [self._single(word) for word in self._words(name)]
        return Handle(name, tuple(target for targets, _ in parts for target in targets), parts[0][1])

    def refuse_shared_keys(self, handles: list[Handle]) -> None:
        owners: dict[str, Handle] = {}
        for handle in handles:
            for target in handle.targets:
                other = owners.setdefault(re.sub(r"^(conditions\.\w+)\.kg$", r"\1.gm", target.key), handle)
                if other is not handle:
                    raise InputError(f"{self.path}: {other.name} and {handle.name} both set {target.key}. Drop one.")


def _first_key(table: dict[str, Any] | list[Any]) -> str:
    return next(iter(table), "KEY") if isinstance(table, dict) else "0"
