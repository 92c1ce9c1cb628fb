from incidentlab.analyses.report import SURE, Item, Report, Run, Section, Table
from incidentlab.analyses.severity import charts, tables, words
from incidentlab.analyses.severity.options import SeverityOptions
from incidentlab.analyses.size_words import BASE_RATE, finding, notes, periods_table, yearly_total
from incidentlab.analyses.sizes import ask


def report(run: Run, options: SeverityOptions) -> Report:
    question = ask(run, options, options.years, options.threshold)

    def checks() -> list[Item]:
        models = Table(
            "tail-models", lambda: tables.models(question), hints=tables.HINTS, printed=(3, 5)
        )
        return [*words.checks(question), charts.tail_chart(question, True), models, BASE_RATE]

    sections = [
        Section("", lambda: [charts.tail_chart(question)]),
        Section("How often", lambda: [yearly_total(question), periods_table(question)]),
        Section(
            "Have sizes changed?",
            lambda: [words.size_trend(question), charts.sizes_chart(question)],
        ),
        Section(SURE, checks),
    ]
    return Report(finding(question), sections, lambda: tables.document(question), notes(question))
