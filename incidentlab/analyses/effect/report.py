from dataclasses import replace
from functools import partial

from engine import InputError, effect
from engine.effect.design import read_day
from engine.geography import Features, read_polygons
from engine.samples.catalogue import sample_name
from engine.samples.intervention import NOTE, START, TREATED
from incidentlab.analyses.effect import charts, checks, document, paper, planning, words
from incidentlab.analyses.effect.options import EffectOptions
from incidentlab.analyses.report import SURE, File, Item, Report, Run, Section, Table

NO_START = (
    "Give the day on which the intervention started (--start). If it has not begun, --plan says "
    "how long it would take to see a fall."
)


def report(run: Run, options: EffectOptions) -> Report:
    design = _design(run, options)
    units = effect.gather_units(run.reading, design)
    if options.plan:
        outlook = run.fitted(effect.plan_evaluation, units, effect.PlanningSettings(options.method))
        return planning.report(outlook, options.fall / 100, units.notes)
    found = run.fitted(effect.evaluate, units, effect.EffectSettings(options.method))
    truth = [NOTE] if sample_name(run.reading.source) == "intervention" else []
    notes = [*truth, *units.notes, *checks.cautions(found)]
    pdf = partial(paper.evaluation_pdf, found, design, notes)

    running = Section("Running difference", lambda: [charts.running_difference(found)])

    def usual() -> list[Item]:
        table = Table("usual-tests", lambda: words.usual_table(found), printed=(3, 3))
        return [table, words.WHY_THEY_DIFFER]

    def surroundings() -> list[Item]:
        if not found.nearby:
            return [words.no_surroundings(found)]
        table = Table("surroundings", lambda: words.groups_table(found), printed=(3, 6))
        return [table, charts.over_time(found, found.nearby, "nearby")]

    def sureness() -> list[Item]:
        return [
            checks.method(found),
            checks.compared_with(found, design),
            *checks.assumptions(found),
            Table("placebo-dates", lambda: checks.dates_table(found), "Placebo dates", shown=False),
        ]

    return Report(
        words.finding(found),
        [
            Section(
                "",
                lambda: [
                    charts.over_time(found, found.treated, "treated"),
                    File("evaluation.pdf", "Two-page evaluation (PDF)", pdf),
                ],
            ),
            *([] if found.treated.checked.poor_fit else [running]),
            Section("Placebos", lambda: [*checks.placebos(found), *charts.placebo_charts(found)]),
            Section("Surroundings", surroundings),
            Section("The usual tests", usual),
            Section(SURE, sureness),
        ],
        lambda: document.evaluation_document(found),
        notes,
    )


def _design(run: Run, options: EffectOptions) -> effect.Design:
    if options.spots and options.polygons:
        raise InputError("Give saved hot spots or a polygon file, not both.")
    if sample_name(run.reading.source) == "intervention":
        options = _as_simulated(options)
    if not (options.start or options.plan):
        raise InputError(NO_START)
    start = read_day(options.start) if options.start else None
    end = read_day(options.end, last=True) if options.end else None
    if options.plan:
        # Only the past is rehearsed on, even if the file runs on beyond the start.
        began = start is not None and start <= run.reading.report.last
        start, end = start if began else None, None
    return effect.Design(
        start,
        end,
        options.by,
        tuple(options.treated or ()),
        _polygons(run, options),
        tuple(options.nearby or ()),
        tuple(options.controls or ()),
        options.buffer,
        options.cell,
        options.everywhere,
        options.zeros_are_real,
        run.period,
    )


def _as_simulated(options: EffectOptions) -> EffectOptions:
    """The sample knows its own intervention."""
    chosen = options.treated or options.spots or options.polygons or options.everywhere
    treated = options.treated if chosen else [TREATED]
    return replace(options, start=options.start or START.isoformat(), treated=treated)


def _polygons(run: Run, options: EffectOptions) -> Features | None:
    if not options.spots:
        return read_polygons(run.open(options.polygons)) if options.polygons else None
    from engine.hotspots import saved_spots
    from engine.store import Store

    saved = {each.name: each for each in saved_spots(run.store or Store())}
    if options.spots not in saved:
        known = f"The saved lists are: {', '.join(saved)}." if saved else "Save some first."
        raise InputError(f'No hot spots are saved as "{options.spots}". {known}')
    return saved[options.spots].features
