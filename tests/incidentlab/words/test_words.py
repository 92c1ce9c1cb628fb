from datetime import date

import pytest

from incidentlab.dashboard.text import for_browser, inert
from incidentlab.words.dates import span_name


@pytest.mark.parametrize(
    ("first", "last", "said"),
    [
        ("2025-11-03", "2025-11-03", "3 November 2025"),
        ("2025-11-03", "2025-11-09", "3 to 9 November 2025"),
        ("2025-10-03", "2025-11-03", "3 October to 3 November 2025"),
        ("2024-11-03", "2025-11-03", "3 November 2024 to 3 November 2025"),
    ],
)
def test_a_span_says_what_its_ends_share_once(first, last, said):
    assert span_name(date.fromisoformat(first), date.fromisoformat(last)) == said


def test_a_page_does_not_send_its_reader_to_the_command_line():
    message = "Choose the order under Columns, or pass --day-first or --month-first. Then go on."
    assert for_browser(message) == inert("Choose the order under Columns. Then go on.")
