from dataclasses import replace

import numpy as np
import pytest

from engine import InputError
from engine.datasets.fingerprint import fingerprint
from engine.inputs import Source
from engine.patrol import PatrolSettings, analyse_patrol, simulate_incidents
from engine.store import Store
from engine.store.fits import FitShelf

INCIDENTS = simulate_incidents(np.ones(168), 200)
SETTINGS = PatrolSettings(groups=(tuple(range(7)),))
SOURCE = Source("export.csv", b"date\n2024-01-01\n")


def fitted(shelf=None, seed=0):
    return (shelf or Store().fits).fitted(analyse_patrol, INCIDENTS, SETTINGS, seed, source=SOURCE)


def test_a_second_run_is_a_load_of_the_same_result():
    first, second = fitted(), fitted()
    assert (first.from_store, second.from_store) == (False, True)
    assert fingerprint(second.result) == fingerprint(first.result)


def test_the_key_changes_with_one_second_of_one_incident_the_settings_or_the_seed():
    many = simulate_incidents(np.ones(168), 200_000)
    changed = replace(many, end=many.end + (np.arange(len(many)) == 123_456))
    cases = [
        (many, SETTINGS, 0),
        (changed, SETTINGS, 0),
        (many, PatrolSettings(), 0),
        (many, SETTINGS, 1),
    ]
    assert len({FitShelf.key(analyse_patrol, *case) for case in cases}) == 4


@pytest.mark.parametrize(
    "damage", [lambda b: b[:900], lambda b: b[:900] + b"x" * 9 + b[909:], lambda b: b""]
)
def test_a_damaged_fit_is_fitted_again_with_a_notice(home, damage):
    first = fitted()
    (path,) = (home / "fits").glob("*.npz")
    path.write_bytes(damage(path.read_bytes()))
    again = fitted()
    assert "damaged" in again.notice
    assert fingerprint(again.result) == fingerprint(first.result)
    assert fitted().from_store


def test_past_the_cap_the_longest_unused_fit_goes_and_datasets_stay(home):
    Store().datasets.add(SOURCE)
    fitted(seed=0)
    shelf = FitShelf(home / "fits", cap_bytes=int(2.5 * Store().fits.entries()[0].size))
    loads = [fitted(shelf, seed).from_store for seed in (1, 0, 2, 0, 1)]
    assert loads == [False, True, False, True, False]
    assert len(Store().datasets.entries()) == 1


def test_a_store_that_cannot_be_written_still_gives_the_result(home):
    home.write_text("a file where the folder should be")
    assert "could not be stored" in fitted().notice


def test_datasets_open_byte_for_byte_until_deleted(home):
    dataset = Store().datasets.add(SOURCE)
    assert Store().datasets.open(dataset) == SOURCE
    (home / "datasets" / f"{dataset}.json").write_text("{")
    assert Store().datasets.open(dataset).content == SOURCE.content
    (home / "datasets" / f"{dataset}.data").write_bytes(b"date\n2024-01-02\n")
    with pytest.raises(InputError, match="damaged"):
        Store().datasets.open(dataset)
    Store().datasets.delete(dataset)
    assert Store().datasets.entries() == []
