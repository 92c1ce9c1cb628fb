"""Reading a table with a row for each state and year."""

from dataclasses import replace
from datetime import date

import numpy as np

from engine.arrays import FloatArray
from engine.datasets import Incidents, RegionPanel, count_incidents
from engine.datasets.periods import shifted
from engine.datasets.states import census_populations, population_cautions, state_code, state_names
from engine.errors import InputError
from engine.inputs.cells.calendar import read_calendar
from engine.inputs.cells.values import distinct, numbers
from engine.inputs.files.source import Source
from engine.inputs.files.table import read_table
from engine.inputs.kinds.summaries import (
    apply_dates,
    apply_filters,
    read_amounts,
    refuse_repeats,
    refuse_rows,
    require_roles,
    rows_in_use,
)
from engine.inputs.options import ReadOptions
from engine.inputs.report import Ledger, ReadingReport
from engine.inputs.roles.choice import Roles, assign
from engine.inputs.roles.measures import (
    find_count,
    find_period,
    measures,
    says,
    state_share,
    words_of,
)
from engine.inputs.roles.profile import Profile, profile_columns

ROLES = ("region", "year", "count", "population", "years_covered")
FEW_STATES = 6


def find_roles(profiles: list[Profile], roles: Roles) -> None:
    assign(
        roles,
        "region",
        profiles,
        lambda p: (share := state_share(p)) > 0.5 and share - 0.1 * p.is_numeric,
    )
    assign(
        roles,
        "years_covered",
        profiles,
        lambda p: p.is_numeric and words_of(p) == {"years", "covered"},
    )
    find_period(profiles, roles, "year")
    find_count(profiles, roles)


def read_panel(
    profiles: list[Profile], roles: Roles, ledger: Ledger
) -> tuple[RegionPanel, ReadingReport]:
    require_roles("states by year", roles, ledger.table, "region", "year", "count")
    apply_filters(roles, ledger)
    grid = _Grid(roles, ledger)
    if "population" in roles:
        population = grid.of(read_amounts(roles["population"][0], ledger))
    else:
        population = census_populations(grid.regions, grid.years)
        ledger.warnings += population_cautions(grid.years)
    count = grid.of(read_amounts(roles["count"][0], ledger, whole=True))
    if gaps := int((np.isnan(count) | ~(population > 0)).sum()):
        ledger.warnings.append(
            f"State-years with no count or no population: {gaps:,}. They are unknown, not zero."
        )
    covariates = {
        p.header: grid.of(numbers(ledger.table.columns[p.header]))
        for p in measures(roles, profiles)
    }
    covered = np.ones(len(grid.years))
    if "years_covered" in roles:
        lengths = read_amounts(roles["years_covered"][0], ledger)
        refuse_rows(
            (lengths == 0) | (lengths > 100),
            roles["years_covered"][0],
            "it must be above 0 and at most 100",
            ledger,
        )
        covered = np.nan_to_num(np.fmax.reduce(grid.of(lengths)), nan=1)
    panel = RegionPanel(grid.regions, grid.years, count, population, covered, covariates)
    return panel, ledger.report(
        "panel",
        date(grid.years[0] - int(np.ceil(covered[0])) + 1, 1, 1),
        date(grid.years[-1], 12, 31),
        roles,
    )


def panel_of(incidents: Incidents) -> tuple[RegionPanel, tuple[str, ...]]:
    """Count incidents by state and year, with the built-in populations; also gives warnings."""
    if "state" not in incidents.details:
        raise InputError(
            'A state map needs a state column, or one like "Austin, TX". Choose it under Columns, '
            "or pass --column state=HEADER."
        )
    incidents = incidents.settled()
    states = incidents.details["state"].cat
    yearly = count_incidents(incidents, "year")
    spellings = [*states.categories, ""]
    codes = np.array([state_code(text) or "" for text in spellings])[states.codes]
    matched = codes != ""
    warnings: list[str] = []
    if not matched.any():
        raise InputError(
            f"No row names a US state (such as {', '.join(spellings[:3])}). Choose another column."
        )
    if not matched.all():
        warnings.append(
            unmatched_warning([spellings[i] for i in set(states.codes[~matched])], (~matched).sum())
        )
    regions = tuple(state_names())
    if len(set(codes[matched])) < FEW_STATES:
        # One city's or region's export says nothing about the states that it leaves out.
        regions = tuple(map(str, np.unique(codes[matched])))
        warnings.append(
            f"The file names only {len(regions)} of the states, so the others count as no data, "
            "not as zero."
        )
    years = yearly.start.astype("datetime64[Y]").astype(np.int64) + 1970
    warnings += population_cautions(years)
    count = np.zeros((len(regions), len(years)))
    year = (
        np.searchsorted(
            yearly.start, incidents.start[matched].astype("datetime64[D]"), side="right"
        )
        - 1
    )
    np.add.at(count, (np.searchsorted(regions, codes[matched]), year), 1)
    return RegionPanel(
        regions, years, count, census_populations(regions, years), yearly.observed
    ), tuple(warnings)


def join_covariates(panel: RegionPanel, source: Source) -> tuple[RegionPanel, tuple[str, ...]]:
    """Add a file's columns by state and year; also gives warnings. Its population replaces ours."""
    options = ReadOptions()
    table = read_table(source, options)
    profiles, ledger = profile_columns(table), Ledger(table, options)
    roles: Roles = {"count": (), "population": ()}
    find_roles(profiles, roles)
    if not (roles.get("region") and roles.get("year") and measures(roles, profiles)):
        raise InputError(
            f'"{source.name}" needs a state column, a year column and a column of numbers.'
        )
    grid = _Grid(roles, ledger)
    for profile in measures(roles, profiles):
        values = grid.of(numbers(table.columns[profile.header]), panel)
        if np.isnan(values).all():
            raise InputError(
                f'"{source.name}" has no "{profile.header}" for these states and years.'
            )
        if says(profile, "population") and not says(profile, "rate"):
            panel = replace(panel, population=np.where(values > 0, values, panel.population))
        else:
            panel = replace(panel, covariates=panel.covariates | {profile.header: values})
    return panel, tuple(f"{source.name}: {warning}" for warning in ledger.warnings)


def unmatched_warning(spellings: list[str], rows: int) -> str:
    listed = "; ".join(sorted({text[:40] or "(blank)" for text in spellings})[:20])
    return f"Rows that name no US state were left out: {rows:,} ({listed})."


class _Grid:
    """Where each row in use belongs among the states and years."""

    def __init__(self, roles: Roles, ledger: Ledger) -> None:
        calendar = read_calendar(ledger.table, roles["year"], ledger.options.day_first)
        apply_dates(calendar.start, shifted(calendar.start, calendar.period, 1) - 1, ledger)
        spellings, index = distinct(ledger.table.columns[roles["region"][0]])
        codes = np.array([state_code(text) or "" for text in spellings])[index]
        if (unmatched := (codes == "") & ledger.kept).any():
            ledger.warnings.append(
                unmatched_warning([spellings[i] for i in index[unmatched]], unmatched.sum())
            )
            ledger.set_aside(unmatched, "not a US state")
        years = calendar.start.astype("datetime64[Y]").astype(np.int64) + 1970
        keys = np.char.add(codes, years.astype(str))
        self._rows = rows_in_use(ledger, keys)
        refuse_repeats(self._rows, keys, "state and year", ledger)
        self._codes, self._years = codes[self._rows], years[self._rows]
        self.regions = tuple(map(str, np.unique(self._codes)))
        self.years = np.unique(self._years)

    def of(self, values: FloatArray, like: RegionPanel | None = None) -> FloatArray:
        regions, years = (like.regions, like.years) if like else (self.regions, self.years)
        known = dict(
            zip(zip(self._codes, self._years, strict=True), values[self._rows], strict=True)
        )
        return np.array([[known.get((code, year), np.nan) for year in years] for code in regions])
