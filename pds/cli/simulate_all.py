"""floodline simulate --all"""

import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hydro.io.files import refuse_inputs, refuse_unwritable
from pds.cli.console import calculating, number, progress_bar, show, table
from pds.cli.options import open_ship, overrides
from pds.cli.sweep import quiet_dask
from pds.cli.table_files import write_after_result
from pds.report.flooding_words import duration, passages_in_words

_MOST_COSTS = 20
_TIMES = ("within_30_minutes", "within_3_hours", "by_the_end")


def _gain(seconds: float | None) -> str:
    return "-" if seconds is None else "-" * (seconds <= -0.05) + duration(abs(seconds))


def _ranking(document: dict[str, Any], times: list[str]) -> Iterator[str]:
    costs = [cost for cost in document["ranking"] if cost["by_the_end"] or cost["still_lost"]]
    if not costs:
        yield "No door or opening passes water in a damage that is lost."
        return
    yield "If it were watertight, the probability of loss would fall by:"
    yield from table(
        ["<Door or opening", *times, "Still lost", "but later by"],
        (
            [
                passages_in_words(cost["names"]),
                *(number(cost[key], 5) for key in (*_TIMES, "still_lost")),
                _gain(cost["seconds_gained"]),
            ]
            for cost in costs[:_MOST_COSTS]
        ),
    )
    yield "  Still lost: damages in which it passes water, but that are lost without it too. The delay is their mean."
    if any((cost[key] or 0.0) < 0.0 for cost in costs for key in (*_TIMES, "seconds_gained")):
        yield "  A figure below 0 means that its water holds the loss off, as by heeling her away from the breach."
    if len(costs) > _MOST_COSTS:
        yield f"  {len(costs) - _MOST_COSTS} more are in --json and --out."


def _describe(document: dict[str, Any]) -> Iterator[str]:
    times, outcomes = ["30 min", "3 h", f"End, {duration(document['until'])}"], document["outcomes"]
    yield (
        f"{document['name']} at {', '.join(document['weights'])}: {len(document['damages']):,} damages have s under 1, "
        f"and {document['distinct']:,} are distinct"
    )
    if document["shut"]:
        yield f"  Watertight in the simulations, though not in A: {', '.join(document['shut'])}"
    yield ""
    rows = {"Lost": document["lost"], "Heel has passed 15°": document["heel_15"]}
    yield from table(
        ["<Probability within", *times],
        ([name, *(number(row[key], 5) for key in _TIMES)] for name, row in rows.items()),
    )
    if None in document["lost"].values():
        yield "  A dash stands for a time that was not simulated."
    yield ""
    beside = {
        "1 - A" if len(document["weights"]) > 1 else "1 - the partial index": document["one_minus_A"],
        "All damages with s under 1": document["simulated"],
        "Still flooding at the end, and not counted as lost": outcomes["running"],
    }
    if any(damage["outcome"] == "solver_failed" for damage in document["damages"]):
        beside["SOLVER FAILED, and counted as lost"] = outcomes["solver_failed"]
    yield from (f"  {name:<51} {number(value, 5)}" for name, value in beside.items())
    yield ""
    yield from _ranking(document, times)
    yield ""
    yield from textwrap.wrap(f"NO VERDICT. {document['note']}", 110)


def _refuse_bad_places(out: Path | None, plot: Path | None, inputs: Sequence[Path]) -> None:
    """Before the long wait."""
    from pds.report.pictures import refuse_picture_path

    if plot is not None:
        refuse_picture_path(plot)
        refuse_inputs([plot], inputs)
    if out is not None:
        from pds.report.time_to_loss import FILES

        refuse_inputs([out / name for name in FILES], inputs)
        refuse_unwritable([out / name for name in FILES])


def run_all(
    path: Path,
    condition: str | None,
    settings: list[str] | None,
    out: Path | None,
    plot: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """`options` are those of `simulate_all`."""
    from pds.documents.time_to_loss import time_to_loss_document
    from pds.studies.simulating import simulate_all

    with calculating(), quiet_dask():
        ship = open_ship(path, settings)
        _refuse_bad_places(out, plot, ship.sources)
        with progress_bar("Flooding") as progress:
            if options["scheduler"] is None:
                found = simulate_all(ship, condition, progress=progress, **options)
            else:
                found = simulate_all(path, condition, overrides=overrides(settings), progress=progress, **options)
    document = time_to_loss_document(found)
    if out is not None or plot is not None:
        from pds.report.time_to_loss import time_to_loss_files

        write_after_result(time_to_loss_files(document, out, plot), ship.sources)
    show(document, as_json, _describe)
