"""The list of commands. Each imports the numerics only when it runs, so help is instant."""

from collections.abc import Callable

import typer

from pds.cli import (
    check,
    compare,
    deterministic,
    example,
    gz,
    hydrostatics,
    init,
    limit_gm,
    optimise,
    report,
    run,
    simulate,
    sweep,
)
from pds.cli.cache import cache
from pds.cli.capacities import capacities
from pds.cli.cross_curves import cross_curves
from pds.cli.floodable_length import floodable_length
from pds.cli.workbench import open_workbench

app = typer.Typer(
    help="Damage stability for ships: from a hull and its rooms to the SOLAS attained index.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
# Spellings that are accepted, but no longer offered.
_OLD_OPTIONS = {"optimise": {"vary": "free"}} | {
    name: {"layer": "layers"} for name in ("hydrostatics", "cross_curves", "init")
}


def _respelling(old: dict[str, str]) -> Callable[[str], str]:
    return lambda word: old.get(word, word)


app.command("open")(open_workbench)
for command in (
    run.run,
    report.report,
    gz.gz,
    simulate.simulate,
    compare.compare,
    limit_gm.limit_gm,
    sweep.sweep,
    optimise.optimise,
    deterministic.intact,
    deterministic.deterministic,
    floodable_length,
    hydrostatics.hydrostatics,
    cross_curves,
    capacities,
    check.check,
    init.init,
    example.example,
    cache,
):
    old = _OLD_OPTIONS.get(command.__name__)
    app.command(context_settings=old and {"token_normalize_func": _respelling(old)})(command)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"floodline {version('floodline')}")
        raise typer.Exit


@app.callback()
def _options(
    _version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version and exit."),
) -> None:
    pass
