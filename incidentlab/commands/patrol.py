"""`incidentlab patrol`."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from incidentlab.commands.job import Job, Output


DayGroups = Annotated[
    str, Option(help="Day groups: auto, weekend, a number, or like Mon-Thu/Fri/Sat,Sun.")
]
HardGroups = Annotated[bool, Option("--hard-groups", help="Make the days in a group identical.")]
Criterion = Annotated[str, Option(metavar="evidence|aic", help="What to tune on.")]


def patrol(
    job: "Job",
    hours: Annotated[int, Option(min=1, max=168, help="Patrol hours a week.")] = 112,
    groups: DayGroups = "auto",
    hard_groups: HardGroups = False,
    criterion: Criterion = "evidence",
) -> "Output":
    """Estimate when in the week incidents happen, and which patrol hours cover the most."""
    from engine.patrol import PatrolSettings, analyse_patrol
    from engine.patrol.settings import parse_groups
    from incidentlab.commands.job import Output
    from incidentlab.views import patrol_charts as charts
    from incidentlab.views import patrol_words as words
    from incidentlab.views.reading import describe_reading

    settings = PatrolSettings(parse_groups(groups), hard_groups, criterion)
    analysis = job.fitted(analyse_patrol, job.reading.data, settings)
    week, holdout = analysis.week, analysis.holdout
    return Output(
        summary=[
            describe_reading(job.reading),
            words.describe_peak(analysis),
            words.describe_heaps(analysis, hours),
            words.describe_coverage(analysis, hours),
            words.describe_groups(week),
            words.describe_gain(analysis),
        ],
        document=words.patrol_document(analysis, hours),
        warnings=analysis.warnings,
        charts=lambda: [
            *charts.heatmaps(analysis, hours),
            charts.arc_curve(holdout, hours),
            charts.weekly_curve(week),
            charts.day_groups_chart(week),
            charts.daily_arcs(holdout),
        ],
        settings=words.patrol_options(settings, hours),
    )
