"""Reading a command's source together with its boundaries and streets."""

from contextlib import suppress

from engine import InputError
from engine.geography.surroundings import READERS, Surroundings, check_overlap, with_areas
from engine.inputs import Reading, ReadOptions, Source
from engine.inputs.files.table import read_table
from engine.inputs.reader import interpret
from engine.store import Store
from incidentlab.terminal.options import CommonOptions

FORGET = "none"


def read_in_place(
    source: Source, options: ReadOptions, common: CommonOptions, store: Store | None
) -> tuple[Reading, Surroundings]:
    """Layers that are named are stored with the dataset, once they are seen to fit it."""
    named = {"boundaries": common.boundaries, "streets": common.streets}
    given = {
        role: None if path == FORGET else READERS[role](path)
        for role, path in named.items()
        if path
    }
    surroundings = Surroundings(source, store, tuple(given.items()))
    table = read_table(source, options)
    reading = interpret(source, *with_areas(table, options, surroundings.own("boundaries")))
    for role, features in given.items():
        if reading.report.kind != "incidents":
            raise InputError(f'--{role} goes with a file of incidents, and "{source.name}" is not.')
        if features:
            check_overlap(features, reading.data)
        # As with fits, a store that cannot be written to does not stop an analysis.
        with suppress(OSError):
            surroundings.keep(role, features)
    return reading, surroundings
