"""floodline run"""

from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated, Any

import typer

from hydro.errors import InputError
from pds.cli import result_folder
from pds.cli.console import calculating, limit_in_words, number, particulars, progress_bar, table, warn
from pds.cli.findings import finding_lines, group_lines, how_to_accept, show_reviewed, weigh_findings
from pds.cli.grounding import run_grounding
from pds.cli.options import AsJson, Jobs, Settings, ShipPath, Strict, open_ship
from pds.cli.report import Formats
from pds.report import systems
from pds.report.findings import finding_groups
from pds.report.verdict import FAILS, NO_VERDICT, WITHHELD, index_verdict, sampling_note, standard_summary


class Method(StrEnum):
    ZONAL = "zonal"
    SAMPLED = "sampled"


class Hazard(StrEnum):
    COLLISION = "collision"
    GROUNDING = "grounding"


def _verdict(document: dict[str, Any]) -> Iterator[str]:
    found, against = index_verdict(document), f"A = {document['A']:.5f}, R = {document['R']:.5f}"
    if found.status == NO_VERDICT:
        yield f"{found.title}, for the ship file still holds guesses ({found.reason}): {against}."
    elif found.status == WITHHELD:
        yield f"{found.title}: {against}. {found.reason}"
    elif found.status == FAILS:
        against += ", so the index suffices" if document["index_compliant"] else ""
        yield f"{found.title}: {against}. Not met: {found.reason}."
    else:
        yield f"{found.title}: {against}."
    if note := sampling_note(document):
        yield note
    if not document["in_scope"]:
        yield "The rules do not cover this ship, so the verdict is for guidance only."
    if document["findings"]:
        yield from finding_lines(document)
        yield ""
    yield from table(
        ["<Regulation", "<Requirement", "Attained", "Required", "<"],
        (
            [
                row["regulation"],
                row["name"],
                number(row["actual"], 5),
                number(row["required"], 5),
                "met" if row["met"] else "NOT MET",
            ]
            for row in document["requirements"]
        ),
    )
    yield from (
        f"  Regulation {row['regulation']}. {row['detail']}" for row in document["requirements"] if row["detail"]
    )
    yield from (f"  Not checked: {item}." for item in document["not_checked"])


def _separate_verdicts(document: dict[str, Any]) -> Iterator[str]:
    yield "Separate verdicts, which the one above leaves aside:"
    withholding = []
    for summary in document["standards"]:
        yield f"  {result_folder.standard_line(summary, document['guessed'])}"
        groups = [group for group in finding_groups(summary) if group.withholds]
        yield from (f"  {line}" for line in group_lines(groups))
        withholding += groups
    if withholding and not any(group.is_open for group in finding_groups(document)):
        yield how_to_accept(withholding[0].names[0])


def _systems(document: dict[str, Any]) -> Iterator[str]:
    yield f"{systems.TITLE}. {systems.scope(document)}"
    rows = ([name, *shares, lost] for name, _, lost, *shares in systems.system_rows(document))
    yield from table(["<System", "Availability", "With s", "<Lost with one compartment"], rows)
    yield ""


def _describe(document: dict[str, Any]) -> Iterator[str]:
    yield from particulars(document)
    yield ""
    yield from _verdict(document)
    yield ""
    if "systems" in document:
        yield from _systems(document)
    if "standards" in document:
        yield from _separate_verdicts(document)
        yield ""
    conditions = dict(document["conditions"])
    for place, trims in enumerate(document["further_trims"], start=1):
        conditions |= {f"{name}@{place}": row for name, row in trims["conditions"].items()}
    yield from table(
        ["<Condition", "Draught m", "Trim m", "Displacement t", "KG m", "GM m", "Port", "Starboard", "Index"],
        (
            [
                name,
                number(row["draught"]),
                number(row["trim"]),
                number(row["displacement"], 1),
                number(row["kg"]),
                number(row["gm"]),
                *(number(row[key], 5) for key in ("port", "starboard", "A")),
            ]
            for name, row in conditions.items()
        ),
    )
    yield (
        f"  {sum(row['damage_count'] for row in document['conditions'].values())} damages, "
        f"{document['distinct_floodings']} distinct floodings, {document['solver_failures']} solver failures."
    )
    yield ""
    if not document["costliest"]:
        yield "Every damage has s = 1."
        return
    yield "The damages that cost most:"
    yield from table(
        ["<Damage", "p·r·v", "s", "Cost to A", "Heel °", "GZmax m", "Range °", "<Limited by"],
        (
            [
                row["name"],
                number(row["p"] * row["r"] * row["v"], 5),
                number(row["s"]),
                number(row["cost"], 5),
                number(row["heel"], 1),
                number(row["gz_max"]),
                number(row["range"], 1),
                limit_in_words(row),
            ]
            for row in document["costliest"]
        ),
    )


def run(
    ship: ShipPath,
    out: result_folder.Folder = None,
    formats: Formats = None,
    standards: Annotated[
        list[str] | None,
        typer.Option("--standard", metavar="NAME", help="Also check this deterministic standard; repeat for more."),
    ] = None,
    method: Annotated[
        Method | None, typer.Option(case_sensitive=False, help="Sampled breaches need no zones. [default: zonal]")
    ] = None,
    hazard: Annotated[
        Hazard, typer.Option(case_sensitive=False, help="Grounding is always sampled, and no rule judges it.")
    ] = Hazard.COLLISION,
    breaches: Annotated[int | None, typer.Option(metavar="N", help="How many to sample. [default: 100000]")] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="Fixes the sample. [default: 0]")] = None,
    jobs: Jobs = None,
    settings: Settings = None,
    strict: Strict = False,
    as_json: AsJson = False,
) -> None:
    """Calculate the attained index A and compare it with R."""
    from pds.documents.results import summary_document
    from pds.index.attained import attained_index
    from pds.index.sampled import sampled_index
    from pds.report.folder import refuse_with_grounding

    chosen = result_folder.formats_for(out, formats)
    sample = {key: value for key, value in (("breaches", breaches), ("seed", seed)) if value is not None}
    if hazard is Hazard.GROUNDING:
        if method is Method.ZONAL:
            raise InputError("--method zonal: grounding has no zonal method. Leave it out, or give --method sampled.")
        refuse_with_grounding(chosen, standards or ())
    elif sample and method is not Method.SAMPLED:
        raise InputError(f"--{next(iter(sample))}: the zonal method draws no breaches. Add --method sampled.")
    calculate = sampled_index if method is Method.SAMPLED else attained_index
    with calculating():
        loaded = open_ship(ship, settings)
        result_folder.refuse_bad_folder(out, chosen, loaded)
        if hazard is Hazard.GROUNDING:
            run_grounding(loaded, sample, out, chosen, jobs, as_json)
            if strict:
                typer.echo("--strict: the exit status is 1, as whenever there is no verdict.", err=True)
                raise typer.Exit(1)
            return
        asked, checked = [], []
        if out is not None or standards or strict:
            asked = result_folder.standard_names(loaded, standards or ())
            checked = result_folder.check_standards(loaded, asked, jobs, with_intact=out is not None)
        with progress_bar("Flooding") as progress:
            result = calculate(loaded, **sample, jobs=jobs, progress=progress)
        weigh_findings(result, *checked)
        if out is not None:
            result_folder.write_folder(result, out, chosen, checked, jobs)
        document = summary_document(result)
        if checked:
            from pds.documents.assessments import standard_record

            summaries = [standard_summary(standard_record(one, curves=False)) for one in checked]
            if asked or not as_json:
                document["standards"] = summaries
            else:
                doubtful = (one for one in summaries if one["failed_cases"] or not (one["compliant"] or loaded.guessed))
                warn(result_folder.standard_line(one, []) for one in doubtful)
        show_reviewed(document, as_json, _describe)
    if strict and not (result.compliant and all(one.compliant for one in checked if one.standard in asked)):
        raise typer.Exit(1)
