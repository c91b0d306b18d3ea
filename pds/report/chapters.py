"""What the HTML and the PDF show of the intact criteria and each deterministic standard, as plain text and numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pds.documents import Document
from pds.report.findings import FindingGroup, bearing_groups
from pds.report.style import number, sentence, without_backticks
from pds.report.verdict import Verdict, standard_summary, standard_title, standard_verdict
from pds.report.weather import WEATHER_NOTE, WeatherPlot, weather_plot
from pds.standards import EQUILIBRIUM

MOST_ROWS = 500  # of one table; the stored result has the rest
MOST_ROOMS = 30  # named in one row
_CURVES, _INTACT_CURVES = 6, 12
_SHORT = 20  # letters that need no wrapping
_DECIMALS = {"°": 2, "m·rad": 4, "s": 0}


class ChapterTable(NamedTuple):
    """A heading is "Title" or "Title|unit". A leading `<` marks short text, and `*` text that may wrap."""

    title: str
    note: str
    headings: list[str]
    rows: list[list[str]]
    failed: list[int]


class Plot(NamedTuple):
    """Heels and levers are positive toward `side`. `span` runs from equilibrium to the end of the range."""

    title: str
    met: bool
    governing: str
    side: str
    points: list[tuple[float, float]]
    span: tuple[float, float]


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    verdict: Verdict
    findings: list[FindingGroup]
    remarks: dict[str, list[str]]
    criteria: ChapterTable
    plots: list[Plot]
    plot_note: str
    tables: list[ChapterTable]
    weather: list[WeatherPlot]
    weather_note: str = WEATHER_NOTE


def check_decimals(check: Document) -> int:
    return 0 if check["name"] == EQUILIBRIUM else _DECIMALS.get(check["unit"], 3)


def governing_check(case: Document) -> Document:
    return next(check for check in case["criteria"] if check["name"] == case["governing"])


def _status(row: Document) -> str:
    return "pass" if row["met"] else "FAIL"


def _table(
    title: str, note: str, headings: list[str], rows: Iterable[tuple[list[str], bool]], count: int
) -> ChapterTable:
    kept = [row for row, _ in zip(rows, range(MOST_ROWS), strict=False)]
    if count > MOST_ROWS:
        note += f" These are the first {MOST_ROWS} of {count:,} rows; result.json and cases.xlsx have them all."
    failed = [place for place, (_, met) in enumerate(kept) if not met]
    return ChapterTable(title, note.strip(), headings, [cells for cells, _ in kept], failed)


def _criteria(standard: Document) -> ChapterTable:
    damaged = bool(standard["extents"])
    # That the ship floats needs saying only when it does not.
    checks = [check for check in standard["criteria"] if not check["met"] or check["name"] != EQUILIBRIUM]
    if not damaged:
        rank = {case["condition"]: place for place, case in enumerate(_worst_first(standard))}
        checks.sort(key=lambda check: rank[check["condition"]])

    def cells(check: Document) -> list[str]:
        required, actual, margin = (number(check[k], check_decimals(check)) for k in ("required", "actual", "margin"))
        sign = "≥" if check["relation"] == "at_least" else "≤"
        place = f"{check['condition']}, {check['case']}, {check['stage']}" if damaged else check["condition"]
        return [check["name"], f"{sign}\u00a0{required}", actual, margin, check["unit"], _status(check), place]

    return _table(
        "Criteria",
        "Each criterion in the case where its margin is least." if damaged else "The worst condition is first.",
        ["*Criterion", "Required", "Actual", "Margin", "<Unit", "<Status", "*Worst case" if damaged else "*Condition"],
        ((cells(check), check["met"]) for check in checks),
        len(checks),
    )


def _worst_first(standard: Document) -> list[Document]:
    return sorted(standard["cases"], key=lambda case: case["met"])


def _governed_by(case: Document) -> str:
    check = governing_check(case)
    if check["actual"] is None:
        return f"No equilibrium ({check['stage'].replace('_', ' ')})"
    actual, required = (number(check[key], check_decimals(check)) for key in ("actual", "required"))
    return f"{check['name']}: {actual} against {required} {check['unit']}".rstrip()


def _flooded(case: Document) -> str:
    rooms = case["rooms"]
    words = "; ".join(rooms[:MOST_ROOMS]) + (f"; and {len(rooms) - MOST_ROOMS} more" if rooms[MOST_ROOMS:] else "")
    if case["water_on_deck"] is not None:
        words += f". Water on deck {case['water_on_deck']:.3f} m"
    return words + (f". Outflow {case['outflow']:.1f} t" if case["outflow"] else "")


def _downflooding(case: Document) -> str:
    vent = case["downflooding_opening"]
    return f"{number(case['downflooding_angle'], 2)}° through {vent}" if vent else "none"


def _cases(standard: Document) -> ChapterTable:
    damaged, cases = bool(standard["extents"]), _worst_first(standard)
    first, last = ("Condition, case", "*Rooms") if damaged else ("Condition", "*Downflooding")
    is_short = all(len(case["condition"] + case["name"]) <= _SHORT for case in cases)

    def cells(case: Document) -> list[str]:
        return [
            f"{case['condition']}, {case['name']}" if damaged else case["condition"],
            *(number(case[key], decimals) for key, decimals in (("heel", 2), ("gz_max", 3), ("range", 1))),
            _status(case),
            _governed_by(case),
            _flooded(case) if damaged else _downflooding(case),
        ]

    note = "Ranked by the margin as a share of the limit."
    return _table(
        "Cases, worst first",
        note + " Heel, GZmax and range are those of the worst final state." * damaged,
        [("<" if is_short else "*") + first, "Heel|°", "GZmax|m", "Range|°", "<Status", "*Governed by", last],
        ((cells(case), case["met"]) for case in cases),
        len(cases),
    )


def _conditions(standard: Document) -> ChapterTable:
    columns = {
        "Displacement|t": ("displacement", 1),
        **{f"{key.capitalize()}|m": (key, 3) for key in ("draught", "trim")},
        **{f"{key.upper()}|m": (key, 3) for key in ("lcg", "tcg", "kg", "gm")},
        "Free surface|m": ("free_surface", 3),
        "Moment|t m": ("heeling_moment", 1),
    }
    rows = (
        ([name, *(number(row[key], decimals) for key, decimals in columns.values())], True)
        for name, row in standard["conditions"].items()
    )
    note = "GM is before the free surface is taken from it. The moment is the greatest heeling moment."
    return _table("Conditions", note, ["*Condition", *columns], rows, len(standard["conditions"]))


def _tanks(standard: Document) -> ChapterTable:
    tanks = [(name, tank) for name, row in standard["conditions"].items() for tank in row["tanks"]]

    def cells(tank: Document) -> list[str]:
        amounts = (100.0 * tank["fill"], tank["volume"], tank["mass"])
        return [tank["room"], *(number(value, 1) for value in amounts), *map(number, tank["centroid"])]

    headings = ["*Condition", "*Tank", "Fill|%", "Volume|m³", "Mass|t", "x|m", "y|m", "z|m"]
    return _table("Tanks", "", headings, (([name, *cells(tank)], True) for name, tank in tanks), len(tanks))


def _weather(standard: Document) -> ChapterTable:
    """For the worse side of each condition in which the weather criterion was checked."""
    columns = {
        "A|m²": ("wind_area", 0),
        "Z|m": ("wind_height", 2),
        "lw1|m": ("lw1", 4),
        "T|s": ("period", 1),
        **{name: (name.lower(), 3) for name in ("k", "X1", "X2", "r", "s")},
        **{f"φ{place}|°": (f"phi{place}", 1) for place in range(3)},
        "Deck edge|°": ("deck_edge_angle", 1),
    }
    cases = [case for case in _worst_first(standard) if case.get("weather")]
    rows = (
        ([case["condition"], *(number(case["weather"][k], n) for k, n in columns.values())], True) for case in cases
    )
    note = "A is the wind area, and Z its height above half the draught. T is the roll period."
    return _table("Weather criterion: the working", note, ["*Condition", *columns], rows, len(cases))


def _drawn(standard: Document) -> list[Document]:
    drawn = [case for case in _worst_first(standard) if len(case.get("heels", ())) > 1 and case["heel"] is not None]
    return drawn[: _CURVES if standard["extents"] else _INTACT_CURVES]


def intact_plots(standard: Document) -> list[Plot | WeatherPlot]:
    """One for each of the worst conditions: its weather criterion, or else its GZ curve."""
    return [weather_plot(case) or plot for case, plot in zip(_drawn(standard), _plots(standard), strict=True)]


def _plots(standard: Document) -> list[Plot]:
    damaged, plots = bool(standard["extents"]), []
    for case in _drawn(standard):
        side = -1.0 if case["heels"][-1] < 0.0 else 1.0
        points = [(side * heel + 0.0, side * gz + 0.0) for heel, gz in zip(case["heels"], case["gz"], strict=True)]
        title = f"{case['condition']}, {case['name']}" if damaged else case["condition"]
        span = max(side * case["heel"], 0.0), max(side * case["range_end"], 0.0)
        plots.append(Plot(title, case["met"], case["governing"], "port" if side < 0.0 else "starboard", points, span))
    return plots


def verdicts(document: Document) -> list[tuple[str, Verdict]]:
    """Each stored standard's title and verdict."""
    return [
        (standard_title(standard), standard_verdict(standard_summary(standard), document["guessed"]))
        for standard in document.get("standards", ())
    ]


def _chapter(standard: Document, title: str, verdict: Verdict) -> Chapter:
    remarks = {
        "Extents of damage": list(map(sentence, standard["extents"])),
        "Notes": list(map(without_backticks, standard["notes"])),
        "Unchecked against the official text": standard["unchecked"],
        "Not checked": list(map(sentence, standard["not_checked"])),
    }
    note = "The range of positive stability is shaded, and the governing criterion is named."
    if standard["extents"]:
        note += " Each is the worst final state of its case. A case with no equilibrium has no curve."
    return Chapter(
        name=standard["standard"],
        title=title,
        verdict=verdict,
        findings=bearing_groups(standard),
        remarks={heading: items for heading, items in remarks.items() if items},
        criteria=_criteria(standard),
        plots=_plots(standard),
        plot_note=note,
        tables=[table for part in (_weather, _conditions, _tanks, _cases) if (table := part(standard)).rows],
        weather=[plot for case in _drawn(standard) if (plot := weather_plot(case))],
    )


def chapters(document: Document) -> list[Chapter]:
    pairs = zip(document.get("standards", ()), verdicts(document), strict=True)
    return [_chapter(standard, title, verdict) for standard, (title, verdict) in pairs]
