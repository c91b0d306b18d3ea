"""floodline simulate"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydro.errors import InputError
from pds.cli.console import calculating, number, progress_bar, show, table
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, open_ship
from pds.cli.sweep import Scheduler
from pds.cli.table_files import write_after_result

if TYPE_CHECKING:
    from pds.simulation.single import Simulation


def _describe(document: dict[str, Any]) -> Iterator[str]:
    from pds.report.flooding_words import MODEL, cause_in_words, duration, event_in_words, outcome_in_words

    yield (
        f"Condition {document['condition']} ({document['displacement']:.1f} t, KG {document['kg']:.3f} m), "
        f"{cause_in_words(document)}"
    )
    yield f"  {outcome_in_words(document)} ({document['seconds']:.1f} s)."
    heel, trim, draught, gm, s = (document[key][-1] for key in ("heel", "trim", "draught", "gm", "s"))
    when = "Last afloat" if document["outcome"] in ("capsizes", "sinks", "plunges") else "At the end "
    yield f"  {when}  heel {number(heel, 2)}°, draught {number(draught)} m, trim {number(trim)} m"
    if gm is not None:
        yield f"  Residual     GM {number(gm)} m, s {s:.4f}"
    lowest = min(document["s"])
    yield (
        f"  On the way   greatest heel {number(max(document['heel'], key=abs), 2)}°, "
        f"least s {lowest:.4f} at {duration(document['times'][document['s'].index(lowest)])}"
    )
    if document["events"]:
        yield ""
        yield from table(["After", "<Event"], ([duration(e["seconds"]), event_in_words(e)] for e in document["events"]))
    if wet := [(name, water[-1]) for name, water in document["water"].items() if max(water) > 1e-6]:
        yield ""
        rows = (
            [name, number(water, 1), number(100.0 * water / document["capacities"][name], 1)] for name, water in wet
        )
        yield from table(["<Room", "Water m³", "Full %"], rows)
    if used := [passage for passage in document["passages"] if passage["water"] > 1e-6]:
        yield ""
        yield from table(
            ["<Passage", "<Between", "Area m²", "Passed m³", "<"],
            (
                [
                    passage["name"],
                    f"{passage['from_room'] or 'the sea'} and {passage['room']}",
                    number(passage["area"]),
                    number(passage["water"], 1),
                    "assumed in part" if passage["assumed"] else "S × F" * (passage["kind"] == "cross_flooding"),
                ]
                for passage in used
            ),
        )
    yield ""
    yield f"  {MODEL}"
    yield "  Heel is positive to starboard, and trim by the head."


def _refuse_bad_places(out: Path | None, plot: Path | None, inputs: Sequence[Path]) -> None:
    from hydro.io.files import refuse_inputs
    from pds.report.pictures import refuse_picture_path

    if plot is not None:
        refuse_picture_path(plot)
        refuse_inputs([plot], inputs)
    if out is not None:
        from pds.report.flooding_files import refuse_flooding_folder

        refuse_flooding_folder(out, inputs)


def _files(simulation: "Simulation", out: Path | None, plot: Path | None) -> dict[Path, bytes]:
    files = {}
    if out is not None:
        from pds.report.flooding_files import flooding_files

        files = flooding_files(simulation, out)
    if plot is not None:
        from pds.report.figures import figure_bytes, plot_flooding

        files[plot] = figure_bytes(plot_flooding(simulation), plot.suffix)
    return files


def simulate(
    ship: ShipPath,
    condition: Annotated[
        str | None, typer.Option(metavar="NAME", help="ds, dp, dl or a loading. [default: the damage's own, or ds]")
    ] = None,
    hole: Annotated[
        list[str] | None, typer.Option(metavar="ROOM@X,Y,Z:AREA", help="A hole from the sea, in m and m². Repeat it.")
    ] = None,
    damage: Annotated[str | None, typer.Option(metavar="NAME", help="A damage of `run`, as in DS/SDSP3-4.1.1.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Every damage with s under 1, and each door's cost.")] = False,
    shut: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An opening or connection to make watertight. Repeat it.")
    ] = None,
    until: Annotated[float, typer.Option(metavar="SECONDS", help="The longest time to follow.")] = 86_400.0,
    discharge: Annotated[float, typer.Option(metavar="CD", help="The coefficient of the holes or the breach.")] = 0.6,
    tolerance: Annotated[float, typer.Option(metavar="SHARE", help="The error that one step may add.")] = 1e-3,
    trapped_air: Annotated[bool, typer.Option("--trapped-air", help="Hold the air in rooms with no vent.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write JSON, CSV, a plot and a page that plays the flooding.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the curves as .png, .svg or .pdf.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Follow a flooding in time: how long the ship has, and which door decides it."""
    from pds.documents.simulations import simulation_document
    from pds.simulation import single

    if every:
        from pds.cli.simulate_all import run_all

        if hole or damage is not None:
            raise InputError("--all takes every damage of the index. Leave out --hole and --damage.")
        physics = {"until": until, "discharge": discharge, "tolerance": tolerance, "trapped_air": trapped_air}
        run_all(
            ship, condition, settings, out, plot, as_json, jobs=jobs, scheduler=scheduler, shut=shut or (), **physics
        )
        return
    if scheduler is not None:
        raise InputError("--scheduler: one flooding is calculated here. Add --all, or leave it out.")
    with calculating():
        loaded = open_ship(ship, settings)
        _refuse_bad_places(out, plot, loaded.sources)
        with progress_bar("Flooding", measured=False):
            simulation = single.simulate(
                loaded,
                condition,
                holes=hole or (),
                damage=damage,
                shut=shut or (),
                until=until,
                discharge=discharge,
                tolerance=tolerance,
                trapped_air=trapped_air,
            )
            document = simulation_document(simulation)
            write_after_result(_files(simulation, out, plot), loaded.sources)
    show(document, as_json, _describe)
