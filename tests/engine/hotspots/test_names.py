import pytest

from engine.geography import locate
from engine.hotspots import find_hotspots
from engine.hotspots.names import streets_in
from engine.inputs import read
from engine.samples import open_sample


@pytest.mark.parametrize(
    ("address", "streets"),
    [
        ("012XX W MADISON ST", ["W Madison St"]),
        ("1200 - 1299 BLOCK OF 14TH STREET NW", ["14th Street NW"]),
        ("221B Baker Street, Flat 2", ["Baker Street"]),
        ("Flat 2, 221 Baker Street", ["Baker Street"]),
        ("45 Oak Ave Apt 12", ["Oak Ave"]),
        ("12 1/2 ELM ST #4", ["Elm St"]),
        ("10 St. Marks Place", ["St. Marks Place"]),
        ("MAIN ST / 5 AVE", ["Main St", "5 Ave"]),
        ("350 5 AVE", ["5 Ave"]),
        ("On or near High Street", ["High Street"]),
        ("Hauptstraße 12a", ["Hauptstraße"]),
        ("4100 HIGHWAY 99", ["Highway 99"]),
        ("Unknown", []),
        ("1234", []),
    ],
)
def test_an_address_gives_its_streets_and_never_its_house(address, streets):
    assert streets_in(address) == streets


def test_the_simulated_city_has_named_spots_of_every_status_and_a_station():
    city = read(open_sample("city")).data
    found = find_hotspots(city)
    assert locate(city).located.all()
    assert {"persistent", "new", "fading"} <= {spot.status for spot in found.spots}
    assert set(found.spots[0].name.split(" & ")) == {"19th Street", "Larch Avenue"}
    assert [stack.name for stack in found.stacks] == ["Laurel Avenue"]
