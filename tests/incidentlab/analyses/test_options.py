from dataclasses import fields

import pytest
from typer.main import get_command

from incidentlab.analyses.forecast.options import ForecastOptions
from incidentlab.analyses.nowcast.options import NowcastOptions
from incidentlab.analyses.options import kept_as
from incidentlab.analyses.registry import ANALYSES
from incidentlab.cli import cli

# What format 1 stored, and so what must be read for ever.
STORED_NAMES = {
    "patrol hours", "shift hours", "shifts", "hard groups", "criterion", "forecast model",
    "architecture", "continue", "backtest weeks", "backtest deep", "area shown", "rank by",
    "most a day", "fewest a day", "minimum on duty", "present", "compare horizon", "design",
    "order", "what if", "origin model", "origin", "select", "ar order", "months ahead",
    "vintage years", "state model", "risk year", "risk years", "national", "own places",
    "measure shown", "other model", "trend horizon", "population growth", "at least",
    "change model", "joinpoints", "step",
}  # fmt: skip


def test_remembered_values_keep_the_names_that_they_were_stored_under():
    kinds = [kind for analysis in ANALYSES.values() for kind in analysis.commands]
    assert {kept_as(each) for kind in kinds for each in fields(kind)} >= STORED_NAMES


@pytest.mark.parametrize(
    "options",
    [
        ForecastOptions(by="a beat", carry_on=True, hours=40, backtest=2),
        NowcastOptions(series=["a:lag=1", "b:delay=0"], select=True, horizon=0),
    ],
)
def test_the_flags_that_a_page_prints_parse_back_to_its_options(options):
    command = get_command(cli).commands[options.command]
    parsed = command.make_context("incidentlab", ["file.csv", *options.flags()]).params
    given = {name: value for name, value in vars(options).items() if name in parsed}
    assert {
        name: list(parsed[name]) if name == "series" else parsed[name] for name in given
    } == given
