"""The `incidentlab` command."""

import io
import os
import sys
from typing import Annotated

import typer

from engine import InputError, __version__
from incidentlab.commands.analysis import analysis_command
from incidentlab.commands.app import open_dashboard
from incidentlab.commands.check import check
from incidentlab.commands.compare import compare
from incidentlab.commands.download import download
from incidentlab.commands.forecast import forecast
from incidentlab.commands.meeting import brief, plan
from incidentlab.commands.nowcast import nowcast
from incidentlab.commands.patrol import patrol
from incidentlab.commands.states import states
from incidentlab.commands.trend import changepoints, joinpoint, trend

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
cli.command("app")(open_dashboard)
for command in (
    analysis_command(check),
    analysis_command(patrol, "incidents"),
    analysis_command(trend, "incidents", "counts", "panel"),
    analysis_command(changepoints, "incidents", "counts", "panel"),
    analysis_command(joinpoint, "incidents", "counts", "polls", "panel"),
    analysis_command(compare, "incidents", "counts", "panel"),
    analysis_command(states, "panel", "incidents"),
    analysis_command(forecast, "incidents"),
    analysis_command(nowcast, "indicators"),
    analysis_command(plan, "incidents"),
    analysis_command(brief, "incidents"),
    download,
):
    cli.command()(command)


@cli.callback(invoke_without_command=True)
def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Analyse incidents whose times are only windows. With no command, open the dashboard."""
    if version:
        print(f"Incident Lab {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        open_dashboard()


def main() -> None:
    # Arrow's own allocator reserves a gigabyte of addresses, which a memory cap counts as used.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console that cannot show a character must not end the run.
            stream.reconfigure(errors="replace")
    try:
        cli(prog_name="incidentlab")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "Error: This needs more memory than there is. Export fewer years or columns.",
            file=sys.stderr,
        )
        sys.exit(2)
