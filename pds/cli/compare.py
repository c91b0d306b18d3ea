"""floodline compare"""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pds.cli.console import after_result, calculating, printed, show
from pds.cli.gz import room_names
from pds.cli.hull_source import open_hull
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, open_ship
from pds.cli.table_files import TableFiles

_THE_REST = "--all shows every row, and --out FILE.csv writes them."


class Side(StrEnum):
    PORT = "port"
    STARBOARD = "starboard"


def compare(
    ship: ShipPath,
    listings: Annotated[
        list[Path], typer.Argument(metavar="LISTING...", help="Another program's results, as text, CSV or XLSX.")
    ],
    side: Annotated[
        Side | None, typer.Option(case_sensitive=False, help="Damage one side only. [default: the listing's sides]")
    ] = None,
    max_zones: Annotated[int | None, typer.Option(metavar="N", help="The most zones in one damage.")] = None,
    max_heel: Annotated[float | None, typer.Option(metavar="DEG", help="Where curves stop. [default: 60]")] = None,
    given_subdivision: Annotated[
        bool, typer.Option("--given-subdivision", help="Take zones, b and H from the listing's subdivision table.")
    ] = False,
    listed_only: Annotated[
        bool, typer.Option("--listed-only", help="The listing is an excerpt: leave out the cases that it lacks.")
    ] = False,
    conditions: Annotated[
        list[str] | None,
        typer.Option(
            "--condition", metavar="[THEIRS=]NAME", help="The condition of what names none, or what a name means."
        ),
    ] = None,
    flood: Annotated[list[str] | None, typer.Option(metavar="A,B", help="The rooms flooded in a GZ table.")] = None,
    columns: Annotated[
        list[str] | None, typer.Option("--column", metavar="HEADING=QUANTITY", help="Say what a column holds.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Read one sheet. [default: all]")] = None,
    tolerances: Annotated[
        list[str] | None, typer.Option("--tolerance", metavar="NAME=VALUE", help="Change a tolerance, such as s=0.01.")
    ] = None,
    tolerance_set: Annotated[
        str, typer.Option("--tolerances", metavar="default|class", help="class: the limits for approving software.")
    ] = "default",
    everything: Annotated[bool, typer.Option("--all", help="Print every row.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every row to a .csv file.")] = None,
    jobs: Jobs = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Lay NAPA's or Maxsurf's results beside ours, and explain the differences."""
    from hydro.io.files import write_atomically
    from pds.comparison import comparing
    from pds.comparison.afloat import FloatingHull
    from pds.comparison.options import conditions_in, pairs, tolerances_in
    from pds.comparison.tolerances import Tolerances
    from pds.documents.comparisons import comparison_document
    from pds.listings.listing import read_listings
    from pds.report.comparison_words import comparison_lines
    from pds.report.csv_files import to_csv

    named = conditions_in(conditions)
    allowed = Tolerances(tolerances_in(tolerances), tolerance_set)
    listing = read_listings(listings, pairs("--column", columns, '"Surv=s"'), sheet)
    with calculating():
        if listing.needs_rooms:
            loaded = open_ship(ship, settings)
            inputs = TableFiles(out, None, [*loaded.sources, *listings]).inputs
            chosen = comparing.Settings(
                side=side.value if side else None,
                max_zones=max_zones,
                max_heel=max_heel,
                given_subdivision=given_subdivision,
                listed_only=listed_only,
                flood=list(room_names(flood, loaded.arrangement.room_numbers)) if flood else None,
                jobs=jobs,
                **named,
            )
            found = comparing.compare_ship(loaded, listing, allowed, chosen)
        else:
            source = open_hull([ship], {}, None, settings)
            inputs = TableFiles(out, None, [*source.inputs, *listings]).inputs
            body = FloatingHull(source.hull, source.marks, source.density)
            found = comparing.compare_hull(body, listing, allowed, source.warnings)
    document = comparison_document(found)
    if out is not None:
        after_result(partial(write_atomically, out, to_csv(document["rows"]), inputs=inputs))
    show(document, as_json, lambda shown: printed(comparison_lines(shown, _THE_REST, everything=everything)))
