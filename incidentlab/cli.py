"""The `incidentlab` command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from engine import InputError, __version__
from engine.libraries.missing import explain
from incidentlab.analyses.registry import ANALYSES
from incidentlab.terminal.command import command
from incidentlab.terminal.options import AppOptions, CommonOptions, DownloadOptions
from incidentlab.terminal.streams import spell_out_missing_characters

SOURCE = "A file, a folder of files, sample:NAME or stored:NAME."
PORTAL = "An address, a preset's name, or stored:NAME to refresh."

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
open_dashboard = cli.command()(command("app", (AppOptions,)))
for analysis in ANALYSES.values():
    for options in analysis.commands:
        cli.command()(command("job", (options, CommonOptions), SOURCE, analysis))
cli.command()(command("download", (DownloadOptions,), PORTAL))


@cli.command()
def fetch() -> None:
    """Fetch every library now, for a computer that will be offline."""
    import_module("incidentlab.terminal.fetch").run()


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
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    spell_out_missing_characters()
    try:
        cli(prog_name="incidentlab")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except ImportError as error:
        print(f"Error: {explain(error)}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "Error: This needs more memory than there is. Export fewer years or columns.",
            file=sys.stderr,
        )
        sys.exit(2)
