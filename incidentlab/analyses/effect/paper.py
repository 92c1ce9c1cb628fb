"""The two-page evaluation: the answer on the first, and what it rests on on the second."""

import textwrap
from collections.abc import Sequence

from engine.cautions import HOURS
from engine.effect import Design, Evaluation
from incidentlab.analyses.effect import charts, checks, words
from incidentlab.analyses.report import Item, Report, Section, Table
from incidentlab.provenance import Provenance

# What the second page has room for.
MOST_NOTES, LONGEST_NOTE = 4, 330


def evaluation_pdf(
    found: Evaluation, design: Design, notes: Sequence[str], provenance: Provenance
) -> bytes:
    from incidentlab.documents.pdf import report_pdf

    warnings = [w for w in provenance.reading.report.warnings if getattr(w, "about", "") != HOURS]
    said = list(dict.fromkeys([*notes, *warnings]))
    shown = [textwrap.shorten(note, LONGEST_NOTE, placeholder="…") for note in said[:MOST_NOTES]]
    if len(said) > MOST_NOTES:
        shown.append(
            f"Further notes, which the page and the command show: {len(said) - MOST_NOTES}."
        )
    answer: list[Item] = [
        charts.over_time(found, found.treated, "treated"),
        *([] if found.treated.checked.poor_fit else [charts.running_difference(found)]),
        Table("usual-tests", lambda: words.usual_table(found), "Beside the usual tests"),
        words.WHY_THEY_DIFFER,
    ]
    groups = Table("surroundings", lambda: words.groups_table(found))
    sections = [
        Section("", lambda: answer),
        Section(
            "How it was worked out",
            lambda: [checks.method(found), checks.compared_with(found, design)[:600]],
            new_page=True,
        ),
        Section("Assumptions", lambda: checks.assumptions(found)),
        Section(
            "Checks where nothing was done",
            lambda: [" ".join(checks.placebos(found)), *charts.placebo_charts(found)[:1]],
        ),
        Section(
            "The surroundings", lambda: [groups if found.nearby else words.no_surroundings(found)]
        ),
        Section("Notes on the data", lambda: shown, wanted=bool(shown)),
    ]
    return report_pdf(Report(words.finding(found), sections, dict), provenance, "Did it work?")
