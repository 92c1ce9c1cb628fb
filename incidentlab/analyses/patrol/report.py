from engine import InputError
from engine.patrol import PatrolAnalysis, fit_areas
from incidentlab.analyses.patrol import areas, charts, words
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Text
from incidentlab.analyses.weeks import average_week


def report(run: Run, options: PatrolOptions) -> Report:
    analysis, hours = average_week(run, options), options.hours
    week, holdout = analysis.week, analysis.holdout

    def when() -> list[Item]:
        return [
            charts.heatmap(analysis, hours),
            charts.arc_curve(holdout, hours),
            Text(words.describe_coverage(analysis, hours), words.HELD_OUT),
            charts.weekly_curve(week),
            charts.day_groups_chart(week),
            words.describe_groups(week),
            charts.daily_arcs(holdout),
        ]

    def checks() -> list[Item]:
        return [
            Text(words.describe_gain(analysis), words.GAIN),
            words.describe_excess(analysis),
            Text(words.describe_tuning(week), words.TUNING),
        ]

    sections = [
        Section("Heatmap and coverage", when),
        Section("By area", lambda: _by_area(run, analysis, options), wanted=bool(options.by)),
        Section(SURE, checks),
    ]
    finding = [words.describe_peak(analysis), words.describe_heaps(analysis, hours)]
    return Report(
        finding, sections, lambda: words.patrol_document(analysis, hours), analysis.warnings
    )


def _by_area(run: Run, analysis: PatrolAnalysis, options: PatrolOptions) -> list[Item]:
    if not options.by:
        raise InputError("Choose a column of areas, such as the beat.")
    fit = run.fitted(fit_areas, run.reading.grouped(options.by), analysis)
    shown = [name for name in options.shown if name in fit.names]
    return [areas.describe_areas(fit), areas.areas_chart(fit, shown or areas.notable_areas(fit))]
