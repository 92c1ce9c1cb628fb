from engine import InputError
from engine.patrol import PatrolAnalysis, fit_areas
from engine.patrol.hours import HOURS, busiest_hours
from incidentlab.analyses.maps import area_map
from incidentlab.analyses.patrol import areas, charts, words
from incidentlab.analyses.patrol.options import PatrolOptions
from incidentlab.analyses.report import SURE, Item, Report, Row, Run, Section, Text
from incidentlab.analyses.weeks import average_week


def report(run: Run, options: PatrolOptions) -> Report:
    analysis, hours = average_week(run, options), options.hours
    week, holdout = analysis.week, analysis.holdout

    def answer() -> list[Item]:
        return [Row([charts.heatmap(week, hours), charts.arc_curve(holdout, hours)], (3, 2))]

    def curves() -> list[Item]:
        return [
            charts.other_heatmap(analysis, hours),
            charts.weekly_curve(week),
            charts.day_groups_chart(week),
            words.describe_groups(week),
            charts.daily_arcs(holdout),
        ]

    def checks() -> list[Item]:
        return [
            Text(words.describe_coverage(analysis, hours), words.HELD_OUT),
            words.describe_peak(analysis),
            Text(words.describe_gain(analysis), words.GAIN),
            words.describe_excess(analysis),
            Text(words.describe_tuning(week), words.TUNING),
        ]

    sections = [
        Section("", answer),
        Section("Hour by hour", curves),
        Section("By area", lambda: _by_area(run, analysis, options), wanted=bool(options.by)),
        Section(SURE, checks),
    ]
    if not analysis.timed_share:
        sections = [Section("", lambda: [charts.weekdays(week)])]
    offences = run.reading.data.details.get("offence")
    alone = offences is not None and offences.nunique() == 1 and offences.notna().all()
    busiest = words.describe_busiest(analysis, str(offences.iloc[0]) if alone else None)
    heaps = words.describe_heaps(analysis, hours)
    finding = " ".join(filter(None, (busiest, heaps)))
    return Report(
        [busiest, words.describe_choice(analysis, hours), heaps],
        sections,
        lambda: words.patrol_document(analysis, hours, finding),
        analysis.warnings,
    )


def _by_area(run: Run, analysis: PatrolAnalysis, options: PatrolOptions) -> list[Item]:
    if not options.by:
        raise InputError("Choose a column of areas, such as the beat.")
    grouped = run.reading.grouped(options.by)
    fit = run.fitted(fit_areas, grouped, analysis)
    chosen = busiest_hours(analysis.week.intensity, options.hours)
    held = dict(zip(fit.names, fit.patterns[:, chosen].sum(axis=1) / HOURS, strict=True))
    title = f"Each area's share of incidents in the city's {options.hours} busiest hours"
    shaded = area_map(
        run,
        grouped,
        held,
        "area-map",
        title,
        "Share",
        "{:.0%}".format,
        centre=float(fit.city[chosen].sum()) / HOURS,
    )
    shown = [name for name in options.shown if name in fit.names]
    return [
        areas.describe_areas(fit),
        areas.areas_chart(fit, shown or areas.notable_areas(fit)),
        shaded,
    ]
