"""The factors r, v and s of one case, written out with its stored numbers for every report."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache, partial
from operator import itemgetter
from typing import NamedTuple

from pds.documents import Document
from pds.documents.lookup import conditions_of, spans_in_words
from pds.report.style import in_words, number
from pds.rules.editions import carries_passengers
from pds.rules.reg7_2_survival import INTERMEDIATE_TARGETS, MOMENT_MARGIN, heel_limits, intermediate_heel_limit

_CURVE = "(GZmax / TGZmax · Range / TRange)^¼, each capped at its target"


class WorkingStep(NamedTuple):
    """`numbers` is arithmetic that gives `value`. Outside `remark`, `_` marks a subscript and `^` a power."""

    symbol: str
    formula: str
    value: float
    numbers: str = ""
    remark: str = ""


@lru_cache(4096)
def _metres(value: float, decimals: int = 2) -> str:
    """A half is rounded up, as the page's scripts round the same length."""
    return f"{Decimal(value).quantize(Decimal(10) ** -decimals, ROUND_HALF_UP):z}".replace("-", "−")


@lru_cache(1 << 14)  # the same steps come again at each draught
def _r(outer: float, inner: float, before: float, after: float, mark: str = "", span: str = "") -> WorkingStep:
    formula = f"r(b = {_metres(inner)} m) − r(b = {_metres(outer)} m), of the zone group{span and ', for '}{span}"
    return WorkingStep(f"r{mark}", formula, after - before, f"{after:z.6f} − {before:z.6f}")


def _v_term(height: float, draught: float) -> tuple[str, str]:
    above = _metres(height - draught, 3)
    numbers = f"0.8 · {above} / 7.8" if height - draught <= 7.8 else f"(0.8 + 0.2 · ({above} − 7.8) / 4.7)"
    return f"v(H = {_metres(height)} m)", numbers


@lru_cache(1024)
def _v(lower: float | None, upper: float | None, draught: float, value: float, mark: str = "") -> WorkingStep:
    """v between two decks. No `upper` is the top, and no `lower` the water."""
    terms = [("v(top)", "1") if upper is None else _v_term(upper, draught)]
    terms += [] if lower is None else [_v_term(lower, draught)]
    formula, numbers = map(" − ".join, zip(*terms, strict=True))
    return WorkingStep(f"v{mark}", f"{formula}, from H − d with d = {_metres(draught, 3)} m", value, numbers)


def span_totals(damage: Document) -> Iterator[WorkingStep]:
    """v and r of a merged damage that has several spans."""
    if len(damage["spans"]) > 1:
        parts = [[span[key][1] - span[key][0] for key in "rv"] for span in damage["spans"]]
        products = " + ".join(f"{r:z.6f} · {v:.6f}" for r, v in parts)
        yield WorkingStep("v", "The sum over the spans", damage["v"], " + ".join(f"{v:.6f}" for _, v in parts))
        yield WorkingStep(
            "r", "The mean over the spans, weighted by v", damage["r"], f"({products}) / {damage['v']:.6f}"
        )


def _merged(damage: Document, draught: float) -> Iterator[WorkingStep]:
    for place, (span, words) in enumerate(zip(damage["spans"], spans_in_words(damage), strict=True), start=1):
        mark = f"_{place}" if len(damage["spans"]) > 1 else ""
        (lower, upper), (below, within) = span["height"], span["v"]
        yield _r(*span["b"], *span["r"], mark, words)
        yield _v(
            lower if span["decks"][0] > 1 else None, upper if within < 1.0 else None, draught, within - below, mark
        )
    yield from span_totals(damage)


def _unmerged(damage: Document, group: dict[int, dict[int, Document]], draught: float) -> Iterator[WorkingStep]:
    """`group` holds the damages of the same zones, side and condition, by barrier and then by deck."""
    outboard = [next(iter(column.values())) for barrier, column in group.items() if barrier < damage["barrier"]]
    before = sum(peer["r"] for peer in outboard)
    yield _r(max((peer["b"] for peer in outboard), default=0.0), damage["b"], before, before + damage["r"])
    column = group[damage["barrier"]]
    lower = max((peer["height"] for deck, peer in column.items() if deck < damage["deck"]), default=None)
    yield _v(lower, damage["height"] if max(column) > damage["deck"] else None, draught, damage["v"])


def extent_steps(document: Document) -> Iterator[Iterator[WorkingStep]]:
    """r and v of each damage of the zonal method."""
    group_of, conditions = itemgetter("condition", "side", "first_zone", "last_zone"), conditions_of(document)
    groups: dict[object, dict[int, dict[int, Document]]] = defaultdict(lambda: defaultdict(dict))
    for damage in document["damages"]:
        groups[group_of(damage)][damage["barrier"]][damage["deck"]] = damage
    for damage in document["damages"]:
        draught = conditions[damage["condition"]]["draught"]
        yield _merged(damage, draught) if damage.get("spans") else _unmerged(damage, groups[group_of(damage)], draught)


def _capped(value: float, target: float, decimals: int) -> str:
    return f"min({number(value, decimals)}, {target:g}) / {target:g}"


def _curve(state: Document, target_gz: float, target_range: float) -> str:
    return f"({_capped(state['gz_max'], target_gz, 4)} · {_capped(state['range'], target_range, 2)})^¼"


def _fatal(state: Document) -> str:
    """Why s is 0 whatever the curve, if it is."""
    if state["heel"] is None:
        return f"no equilibrium ({in_words(state['outcome'])})"
    if state["opening_freeboard"] is not None and state["opening_freeboard"] <= 0.0:
        return f"{state['lowest_opening']} is {number(-state['opening_freeboard'])} m under water at equilibrium"
    return ""


def _k(case: Document, passenger: bool) -> WorkingStep:
    (least, most), heel = heel_limits(passenger), abs(case["heel"])
    step = partial(WorkingStep, "K", f"1 up to {least:g}° of heel, 0 from {most:g}°", case["k"])
    if heel <= least:
        return step(remark=f"θe = {heel:.2f}° ≤ {least:g}°")
    if heel >= most:
        return step(remark=f"θe = {heel:.2f}° ≥ {most:g}°")
    return step(numbers=f"√(({most:g} − {heel:.2f}) / ({most:g} − {least:g}))")


def _final(case: Document) -> WorkingStep:
    if fatal := _fatal(case):
        return WorkingStep(
            "s_final", "0 with no equilibrium, or with an opening under water", case["s_final"], remark=fatal
        )
    numbers = f"{case['k']:.4f} · {_curve(case, case['target_gz'], case['target_range'])}"
    return WorkingStep("s_final", f"K · {_CURVE}", case["s_final"], numbers)


def _moment(case: Document, condition: Document) -> WorkingStep:
    step = partial(WorkingStep, "s_mom", f"(GZmax − {MOMENT_MARGIN:g}) · Δ / M_heel, within 0 to 1", case["s_mom"])
    moment = max(condition["moments"][cause] for cause in ("passengers", "wind", "survival_craft"))
    if not moment:
        return step(remark="no heeling moment applies")
    ratio = f"({case['gz_max']:.4f} − {MOMENT_MARGIN:g}) · {condition['displacement']:.1f} / {moment:.1f}"
    return step(numbers=ratio if 0.0 < case["s_mom"] < 1.0 else f"min(max({ratio}, 0), 1)")


def _intermediate(case: Document, passenger: bool) -> WorkingStep:
    step = partial(WorkingStep, "s_intermediate", f"At the lowest stage, {_CURVE}", case["s_intermediate"])
    stage = min((stage for stage in case["stages"] if not stage["final"]), key=lambda stage: stage["s"], default=None)
    if stage is None:
        return step(remark="there is no intermediate stage")
    if stage["s"] >= 1.0:
        return step(remark="no intermediate stage lowers it")
    place = f"at “{stage['name']}”"
    if fatal := _fatal(stage):
        return step(remark=f"{place}: {fatal}")
    if abs(stage["heel"]) > (limit := intermediate_heel_limit(passenger)):
        return step(remark=f"{place}: the heel of {abs(stage['heel']):.2f}° exceeds {limit:g}°")
    return step(numbers=_curve(stage, *INTERMEDIATE_TARGETS), remark=place)


def survival_steps(document: Document, case: Document, condition: Document) -> Iterator[WorkingStep]:
    passenger = carries_passengers(document["ship_type"])
    if case["heel"] is None:
        yield _final(case)
    else:
        yield from (_k(case, passenger), _final(case), _moment(case, condition))
    yield _intermediate(case, passenger)
    numbers = f"min({case['s_intermediate']:.4f}, {case['s_final']:.4f} · {case['s_mom']:.4f})"
    yield WorkingStep("s", "min(s_intermediate, s_final · s_mom)", case["s"], numbers)
