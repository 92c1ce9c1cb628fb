"""The `incidentlab` command."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from engine import InputError, __version__
from incidentlab.analyses.registry import ANALYSES
from incidentlab.terminal.command import command
from incidentlab.terminal.options import AppOptions, CommonOptions, DownloadOptions

SOURCE = "A file, a folder of files, sample:NAME or stored:NAME."
PORTAL = "An address, a preset's name, or stored:NAME to refresh."

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
open_dashboard = cli.command()(command("app", (AppOptions,)))
for analysis in ANALYSES.values():
    for options in analysis.commands:
        cli.command()(command("job", (options, CommonOptions), SOURCE, analysis))
cli.command()(command("download", (DownloadOptions,), PORTAL))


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
        open_dashboard(port=None, headless=False)


def main() -> None:
    # Arrow's own allocator reserves a gigabyte of addresses, which a memory cap counts as used.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Imports make many objects and no garbage. Searching them, then again at exit, is a fifth of a
    # short command's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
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
