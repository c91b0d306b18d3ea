"""Numbers and tables as the page prints them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Pair(NamedTuple):
    """A published figure as it was printed, and ours, to be shown with `decimals`."""

    label: str
    printed: str
    ours: float
    decimals: int

    @property
    def difference(self) -> float:
        return self.ours - float(self.printed)


def number(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}".replace("-", "−")


def signed(value: float, decimals: int) -> str:
    return ("+" if round(value, decimals) > 0 else "") + number(value, decimals)


def with_difference(pair: Pair) -> str:
    return f"{number(pair.ours, pair.decimals)} ({signed(pair.difference, pair.decimals)})"


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *rest = (f"| {' | '.join(cells)} |" for cells in (heading, *rows))
    return "\n".join([first, "|" + "---|" * len(heading), *rest])


def pair_table(subject: str, pairs: Iterable[Pair]) -> str:
    rows = (
        (pair.label, pair.printed, number(pair.ours, pair.decimals), signed(pair.difference, pair.decimals))
        for pair in pairs
    )
    return table((subject, "Published", "Floodline", "Difference"), rows)
