"""Whatever the headers, cells and choices, the reader accounts for every row or says why not."""

import warnings

import numpy as np
import pytest

from engine import InputError
from engine.inputs.kinds.incidents import ROLES
from tests.engine.inputs.simulated_export import export, simulate
from tests.tables import read_text

HEADERS = (
    *("Date", "Time", "From", "To", "End Time", "Reported", "Year", "Month", "Day", "Hour"),
    *("Minute", "AM/PM", "Case", "ID", "Count", "Unfounded", "Beat", "Offense", "Street", "qq"),
    *("Street No", "Latitude", "Longitude", "Dispatch Time", "fecha", "Status", "date_utc", "DOB"),
)
SOURCES = (
    *("start", "end", "report", "call", "loaded", "born", "case", "row", "beat", "offence"),
    *("address", "street", "number", "start:%Y", "start:%m", "start:%d", "start:%H", "start:%p"),
    *("start:%I:%M", "start:%Y-%m", "start:%F", "start:%d/%m/%y", "utc:%FT%XZ", "end:%H%M"),
    *("{start:%D %H%M} - {end:%H%M}", "{start:%H:%M}-{end:%H:%M}", "sign", "nothing"),
)
ODD = ("", "-1", "0", "Y", "24:00", "9999-12-31", "1900-01-01 00:00", "1e99", "²", "1 - 2", "n/a")
CITY = simulate(rows=60).assign(sign=[1, 1, 1, -1] * 15, nothing="")


def test_a_birth_date_alone_is_read_with_a_warning():
    assert any('"DOB"' in w for w in read_text("DOB,Beat\n1990-01-15,1\n").report.warnings)


def random_reading(seed):
    rng = np.random.default_rng(seed)
    headers = rng.choice(HEADERS, rng.integers(2, 8), replace=False)
    layout = "|".join(f"{header}={rng.choice(SOURCES)}" for header in headers)
    table = export(CITY[: rng.choice([1, 3, 25, 60])], layout).astype(str)
    spoilt = rng.random(table.shape) < rng.choice([0, 0.05, 0.5], len(headers))
    table = table.mask(spoilt, rng.choice(ODD, table.shape))
    chosen = {
        str(role): str(rng.choice([*headers, ""])) for role in rng.choice(ROLES, rng.integers(3))
    }
    zone = rng.choice([None, "America/Chicago"])
    return read_text(table.to_csv(index=False), columns=chosen, timezone=zone, kind="incidents")


@pytest.mark.parametrize("batch", range(3))
def test_every_row_is_accounted_for_or_the_file_is_refused(batch):
    read = 0
    for seed in range(40 * batch, 40 * batch + 40):
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                reading = random_reading(seed)
        except InputError:
            continue
        report, read = reading.report, read + 1
        assert report.rows_read == len(reading.data) + sum(report.set_aside.values()), seed
    assert read >= 10
