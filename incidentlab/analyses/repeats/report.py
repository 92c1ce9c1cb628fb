from datetime import timedelta

from engine import InputError
from engine.repeats import Repeats, RepeatSettings, find_repeats
from engine.repeats.analysis import NearRepeats
from incidentlab.analyses.options import listed
from incidentlab.analyses.repeats import chains, charts, maps, tables, words
from incidentlab.analyses.repeats.options import RepeatOptions
from incidentlab.analyses.report import SURE, Item, Report, Row, Run, Section, Table
from incidentlab.words.faults import bearing_faults, fault_notes

RECENT_DAYS = 56
CHAINS, ZONES = "Live chains", "Zones for next week"

# The brief gives no p-values, so fewer shuffles will do.
FOR_BRIEF = RepeatOptions(permutations=199)


def report(run: Run, options: RepeatOptions) -> Report:
    data = run.reading.data
    found = run.fitted(find_repeats, data, _settings(run, options))
    # Older faults are absorbed by the shuffles and the exposure. Recent ones can hide a chain.
    faults = bearing_faults(data, data.last_day - timedelta(RECENT_DAYS), by_name=False)
    if near := found.near:
        sections = [
            Section("", lambda: [charts.risk_heatmap(near, found.settings)]),
            Section(CHAINS, lambda: _chains(run, found, near)),
            Section(ZONES, lambda: _zones(run, found, near)),
            Section(SURE, lambda: _checks(found, near)),
        ]
    else:
        sections = [
            Section("", lambda: [charts.aftermath_chart(found), words.SPELLS]),
            Section(SURE, lambda: [words.TIME_MODEL, words.held_out(found.triggered)]),
        ]
    return Report(
        words.finding(found),
        sections,
        lambda: tables.document(found) | {"chains": chains.document(found, run.reading)},
        (*found.warnings, *words.mixed_offences(data), *fault_notes(faults)),
    )


def expect_chains(run: Run) -> None:
    run.expect(find_repeats, run.reading.data, _settings(run, FOR_BRIEF))


def chains_for_brief(run: Run, most: int = 5) -> list[Item]:
    """The most unusual live chains with their caution; nothing where the data show no pattern."""
    try:
        found = run.fitted(find_repeats, run.reading.data, _settings(run, FOR_BRIEF))
    except InputError:
        return []
    if not (found.near and found.clustered and found.chains):
        return []
    frame = chains.chains_table(found, run.reading).head(most)
    return [words.chains(found, found.near), Table("chains", lambda: frame), words.NO_OFFENDER]


def _settings(run: Run, options: RepeatOptions) -> RepeatSettings:
    def edges(name: str) -> tuple[float, ...]:
        text = getattr(options, name)
        try:
            return tuple(map(float, listed(text) or ()))
        except ValueError:
            raise InputError(
                f'The {name} must be numbers separated by commas, and "{text}" is not.'
            ) from None

    return RepeatSettings(
        edges("distances"),
        edges("days"),
        options.metric,
        options.permutations,
        options.time_only,
        run.reading.options.crs,
    )


def _chains(run: Run, found: Repeats, near: NearRepeats) -> list[Item]:
    said: list[Item] = [words.chains(found, near), words.NO_OFFENDER]
    if not found.chains:
        return said
    return [
        *said,
        maps.chains_map(run, found),
        Table(
            "chains",
            lambda: chains.chains_table(found, run.reading),
            hints=chains.HINTS,
            printed=(10, 7),
        ),
    ]


def _zones(run: Run, found: Repeats, near: NearRepeats) -> list[Item]:
    test = near.zones.backtest
    drawn: list[Item] = [maps.zones_map(run, found, near)] if len(near.zones.centres) else []
    drawn += [charts.backtest_chart(test)] if test else []
    said = words.zones(near, run.reading.data.last_day), words.backtest(test)
    return [*said, Row(drawn) if drawn else None]


def _checks(found: Repeats, near: NearRepeats) -> list[Item]:
    return [
        words.test(found, near),
        words.guards(near),
        words.held_out(found.triggered),
        words.TEXTBOOK,
        Table(
            "knox-table",
            lambda: tables.knox_table(near, found.settings),
            "The textbook table, with every row",
            tables.HINTS,
            printed=(200, 6),
        ),
    ]
