"""floodline intact and floodline deterministic"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from pds.cli import result_folder
from pds.cli.console import calculating, number, progress_bar, table
from pds.cli.findings import finding_lines, show_reviewed, weigh_findings
from pds.cli.gz import room_names
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, Strict, open_ship, overrides
from pds.cli.report import Formats
from pds.cli.table_files import write_after_result
from pds.report.chapters import check_decimals, intact_plots
from pds.report.verdict import WITHHELD, standard_title, withheld_reason
from pds.standards import EQUILIBRIUM

_CASES_SHOWN = 10

Conditions = Annotated[
    list[str] | None, typer.Option("--condition", metavar="NAME", help="Check only this condition; repeat for more.")
]


def _criteria(checks: Iterable[dict[str, Any]], *, located: bool) -> Iterator[str]:
    def row(check: dict[str, Any]) -> list[str]:
        decimals = check_decimals(check)
        required, actual, margin = (number(check[key], decimals) for key in ("required", "actual", "margin"))
        sign = "≥" if check["relation"] == "at_least" else "≤"
        place = [f"{check['condition']}, {check['case']}, {check['stage']}"] * located
        return [
            check["name"],
            f"{sign} {required}",
            actual,
            margin,
            check["unit"],
            "pass" if check["met"] else "FAIL",
            *place,
        ]

    # That the ship floats needs saying only when it does not.
    shown = (check for check in checks if not check["met"] or check["name"] != EQUILIBRIUM)
    yield from table(
        ["<Criterion", "Required", "Actual", "Margin", "<Unit", "<Status", *["<Worst case"] * located], map(row, shown)
    )


def _head(document: dict[str, Any]) -> Iterator[str]:
    failed, count = sum(not case["met"] for case in document["cases"]), len(document["cases"])
    yield f"{document['name']}: {standard_title(document)}"
    yield from (f"  Damage, {extent}" for extent in document["extents"])
    yield f"  Conditions: {', '.join(document['conditions'])}"
    yield ""
    if document["guessed"]:
        yield f"NO VERDICT, for the ship file still holds guesses ({', '.join(document['guessed'])})."
    elif failed:
        yield f"DOES NOT COMPLY: {failed} of {count} cases fail."
    elif document["verdict"] == "withheld":
        yield f"{WITHHELD}. {withheld_reason(document, 'criteria')}"
    else:
        yield f"COMPLIES with the criteria checked, in {f'all {count} cases' if count > 1 else 'the one case'}."
    yield from (f"NOT CHECKED: {item}." for item in document["lacking"])
    yield from (f"Note: {note}" for note in document["notes"])
    yield from finding_lines(document)


def _foot(document: dict[str, Any]) -> Iterator[str]:
    yield ""
    yield from (f"Unchecked against the official text: {item}" for item in document["unchecked"])
    yield from (f"Not checked: {item}." for item in document["not_checked"] if item not in document["lacking"])


def _weather(weather: dict[str, Any]) -> str:
    decimals = {"wind_area": 0, "wind_height": 2, "lw1": 4, "period": 1, "phi1": 1, "phi2": 1, "deck_edge_angle": 1}
    return (
        "  Wind toward {side}: A {wind_area} m², Z {wind_height} m, lw1 {lw1} m; roll {phi1}°, period {period} s; "
        "deck edge {deck_edge_angle}°; b ends at {phi2}°"
    ).format(side=weather["side"], **{key: number(weather[key], places) for key, places in decimals.items()})


def _describe_intact(document: dict[str, Any]) -> Iterator[str]:
    yield from _head(document)
    cases = {case["condition"]: case for case in document["cases"]}
    for name, loading in document["conditions"].items():
        case = cases[name]
        yield ""
        figures = (number(loading[key]) for key in ("draught", "trim", "kg", "gm", "free_surface"))
        yield "{}: {:.1f} t, draught {} m, trim {} m, KG {} m, GM {} m less {} m for free surfaces".format(
            name, loading["displacement"], *figures
        )
        if case["heel"] is None:
            yield f"  The ship {case['outcome'].replace('_', ' ')}."
        else:
            angle, vent = number(case["downflooding_angle"], 2), case["downflooding_opening"]
            flooding = f"downflooding at {angle}° through {vent}" if vent else "no downflooding"
            yield f"  Heel {number(case['heel'], 2)}°; {flooding}"
        if weather := case["weather"]:
            yield _weather(weather)
        yield from _criteria(case["criteria"], located=False)
    yield from _foot(document)


def _describe_damaged(document: dict[str, Any]) -> Iterator[str]:
    yield from _head(document)
    yield ""
    yield from _criteria(document["criteria"], located=True)
    yield ""
    yield "The worst cases:"
    yield from table(
        ["<Condition", "<Case", "Heel °", "GZmax m", "Range °", "<Status", "<Governed by", "<Rooms"],
        (
            [
                case["condition"],
                case["name"],
                number(case["heel"], 1),
                number(case["gz_max"]),
                number(case["range"], 1),
                "pass" if case["met"] else "FAIL",
                case["governing"] if case["heel"] is not None else case["outcome"],
                ", ".join(case["rooms"]),
            ]
            for case in document["cases"][:_CASES_SHOWN]
        ),
    )
    yield from _foot(document)


def _picture(document: dict[str, Any], path: Path) -> bytes:
    from pds.report.figures.canvas import figure_bytes
    from pds.report.figures.standards import plot_curves

    return figure_bytes(plot_curves(intact_plots(document), f"{document['name']}: intact stability"), path.suffix)


def intact(
    ship: ShipPath,
    conditions: Conditions = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the curves with areas a and b, as .png, .svg or .pdf.")
    ] = None,
    out: result_folder.Folder = None,
    formats: Formats = None,
    settings: Settings = None,
    strict: Strict = False,
    as_json: AsJson = False,
) -> None:
    """Check the IS Code's intact criteria, with wind and roll."""
    from pds.documents.assessments import standard_document
    from pds.report.pictures import refuse_picture_path
    from pds.standards import assessment

    if plot is not None:
        refuse_picture_path(plot)
    chosen = result_folder.formats_for(out, formats)
    with calculating():
        loaded = open_ship(ship, settings)
        result_folder.refuse_bad_folder(out, chosen, loaded)
        result = assessment.intact(loaded, conditions=conditions or ())
        weigh_findings(result)
        if out is not None:
            result_folder.write_with_index(result, out, chosen, None)
        document = standard_document(result)
        if plot is not None:
            write_after_result({plot: _picture(document, plot)}, loaded.sources)
        show_reviewed(document, as_json, _describe_intact)
    if strict and not result.compliant:
        raise typer.Exit(1)


def deterministic(
    ship: ShipPath,
    standard: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="solas-90, stockholm, load-line, marpol, ibc, igc, osv, or the ship file's own."
        ),
    ],
    ship_type: Annotated[
        str | None, typer.Option("--type", metavar="TYPE", help="A, B-60, B-100; 1, 2, 3; 1G, 2G, 2PG, 3G.")
    ] = None,
    compartments: Annotated[
        int | None, typer.Option(min=1, max=3, help="How many flood under SOLAS 90, if more than the rule asks.")
    ] = None,
    wave_height: Annotated[
        float | None, typer.Option(metavar="M", help="Significant, for stockholm. [default: 4]")
    ] = None,
    conditions: Conditions = None,
    flood: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Check this case in place of the generated ones; repeat for more."),
    ] = None,
    out: result_folder.Folder = None,
    formats: Formats = None,
    jobs: Jobs = None,
    settings: Settings = None,
    strict: Strict = False,
    as_json: AsJson = False,
) -> None:
    """Check a deterministic damage standard."""
    from pds.documents.assessments import standard_document
    from pds.shipfile.assembly import load_ship
    from pds.standards import assessment

    chosen = result_folder.formats_for(out, formats)
    given = {"deterministic.compartments": compartments, "deterministic.wave_height": wave_height}
    with calculating():
        loaded = load_ship(
            ship, overrides(settings) | {key: value for key, value in given.items() if value is not None}
        )
        result_folder.refuse_bad_folder(out, chosen, loaded)
        cases = [list(room_names([text], loaded.arrangement.room_numbers)) for text in flood or ()]
        with progress_bar("Flooding") as progress:
            result = assessment.deterministic(
                loaded,
                standard,
                ship_type=ship_type,
                conditions=conditions or (),
                cases=cases,
                jobs=jobs,
                progress=progress,
            )
        weigh_findings(result)
        if out is not None:
            result_folder.write_with_index(result, out, chosen, jobs)
        show_reviewed(standard_document(result), as_json, _describe_damaged)
    if strict and not result.compliant:
        raise typer.Exit(1)
