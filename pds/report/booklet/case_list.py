"""The distinct results of a stored result, each with the damages that lead to it."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from pds.documents import Document
from pds.documents.lookup import conditions_of
from pds.rules.editions import carries_passengers


@dataclass
class Case:
    """One course of flooding. `record` is its first damage, and `water` has each stage's stored floodwater."""

    record: Document
    water: list[Document | None]
    damages: list[Document] = field(default_factory=list)
    prescribed: list[Document] = field(default_factory=list)
    number: int = 0

    @property
    def stages(self) -> list[Document]:
        record = self.record
        only = {"name": "final", "final": True, "seconds": None, "rooms": record["flooded"], "filling": []}
        return record["stages"] or [record | only]

    @property
    def governing(self) -> int:
        """The position of the stage with the lowest s."""
        names = [stage["name"] for stage in self.record["stages"]]
        named = [place for place, name in enumerate(names) if name == self.record["governing_stage"]]
        return min(reversed(named), key=lambda place: self.record["stages"][place]["s"], default=0)


def shows_lost_cases(document: Document) -> bool:
    """Whether a submission holds the cases with s = 0 too."""
    return carries_passengers(document["ship_type"]) or any(room["purpose"] == "roro" for room in document["rooms"])


def _course(damage: Document) -> Hashable:
    stages = tuple((stage["name"], stage["s"], stage["heel"], *stage["rooms"]) for stage in damage["stages"])
    return damage["condition"], damage["s"], tuple(damage["flooded"]), tuple(damage["full_tanks"]), stages


def distinct_cases(document: Document) -> list[Case]:
    """Those to be shown, numbered by condition and then in the order of their first damages."""
    cases: dict[Hashable, Case] = {}
    stored = document.get("floodwater")
    for key in ("damages", "prescribed_damages"):
        for place, damage in enumerate(document[key]):
            if (course := _course(damage)) not in cases:
                states = stored[key][place] if stored else [None] * (len(damage["stages"]) or 1)
                cases[course] = Case(
                    damage, [None if n is None else document["floodwater"]["states"][n] for n in states]
                )
            (cases[course].damages if key == "damages" else cases[course].prescribed).append(damage)
    order, every = list(conditions_of(document)), shows_lost_cases(document)
    shown = [case for case in cases.values() if every or case.record["s"] > 0.0 or case.prescribed]
    shown.sort(key=lambda case: order.index(case.record["condition"]))
    for number, case in enumerate(shown, start=1):
        case.number = number
    return shown
