"""The damages of a partial index, named and described."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pds.index.records import Damage, Survival
from pds.subdivision.breaches import Breach

if TYPE_CHECKING:
    from pds.index.partial import PartialIndex


def case_name(condition: str, breach: Breach, lesser_extent: int) -> str:
    """NAPA's form: condition / SDS side zones . barrier . deck - lesser extent."""
    first, last = breach.first_zone, breach.last_zone
    zones = str(first) if first == last else f"{first}-{last}"
    lesser = f"-{lesser_extent}" if lesser_extent else ""
    return f"{condition.upper()}/SDS{breach.side[0].upper()}{zones}.{breach.barrier}.{breach.deck}{lesser}"


def _damage(index: "PartialIndex", row: int, rooms: tuple[str, ...], survival: Survival) -> Damage:
    breach, extent = index.breach(row), index.extent_of(row)
    zones = index.judge.ship.subdivision.zones
    return Damage(
        name=case_name(index.condition.name, breach, extent),
        condition=index.condition.name,
        side=breach.side,
        first_zone=breach.first_zone,
        last_zone=breach.last_zone,
        barrier=breach.barrier,
        deck=breach.deck,
        lesser_extent=extent,
        aft=zones[breach.first_zone - 1].aft,
        forward=zones[breach.last_zone - 1].forward,
        b=breach.b,
        height=min(breach.height, float(index.judge.ship.hull.bounds[1, 2])),
        lower_limit=breach.bottoms[extent] if extent else None,
        rooms=rooms,
        p=breach.p,
        r=breach.r,
        v=breach.v,
        s=float(index.s[row]),
        survival=survival,
        spans=breach.spans,
    )


def describe_damages(index: "PartialIndex", rows: Iterable[int]) -> tuple[Damage, ...]:
    governing = {row: index.breach(row).floodings[index.extent_of(row)] for row in rows}
    distinct = list(dict.fromkeys(governing.values()))
    found = dict(zip(distinct, index.judge.explain(distinct), strict=True))
    names = {flooding: index.judge.ship.arrangement.room_names(flooding) for flooding in distinct}
    return tuple(_damage(index, row, names[flooding], found[flooding]) for row, flooding in governing.items())
