"""The list of samples. Each is a CSV file that goes through the ordinary reader."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from engine.datasets import Counts
from engine.errors import InputError
from engine.inputs import Reading, Source, read
from engine.locations import DATA
from engine.samples.intervention import NOTE, intervention_export


@dataclass(frozen=True)
class Sample:
    """`population_growth` is in percent. `national` names the sample that has a panel's history."""

    title: str
    content: Callable[[], bytes]
    simulated: bool = False
    notes: tuple[str, ...] = ()
    population_growth: float | None = None
    national: str | None = None


def _simulated(name: str) -> Callable[[], bytes]:
    """A simulator loads its analysis's libraries, so it waits until its sample is opened."""
    return lambda: getattr(import_module(f"engine.samples.{name}"), f"{name}_export")()


SAMPLES = {
    "city": Sample("Sample city (simulated)", _simulated("city"), simulated=True),
    "violence-project": Sample(
        "US mass shootings by date (Violence Project)",
        (DATA / "violence-project.csv").read_bytes,
        notes=(
            "These dates are rebuilt from day offsets that count 365-day years (Lei 2022, Table "
            "A.2), so they are approximate. They put 9 events in 2018, where Table A.1 has 8.",
        ),
    ),
    "violence-project-annual": Sample(
        "US mass shootings by year (Violence Project)",
        (DATA / "violence-project-annual.csv").read_bytes,
    ),
    "mother-jones-annual": Sample(
        "US mass shootings by year (Mother Jones)",
        (DATA / "mother-jones-annual.csv").read_bytes,
        notes=(
            "The count for 2016 runs to 16 October, and is used as a whole year, as in the paper.",
        ),
        population_growth=38.0,
    ),
    "coal": Sample("British coal-mine disasters", (DATA / "coal.csv").read_bytes),
    "states": Sample(
        "US mass shootings by state, 2014 to 2020 (Violence Project)",
        (DATA / "states.csv").read_bytes,
        notes=("Counts are seven-year totals rebuilt from the averages in Lei 2022, Table 4.3.",),
        national="violence-project-annual",
    ),
    "indicators": Sample(
        "Monthly indicators (simulated)", _simulated("indicators"), simulated=True
    ),
    "intervention": Sample(
        "Extra patrols with a known effect (simulated)",
        intervention_export,
        simulated=True,
        notes=(NOTE,),
    ),
    "polls": Sample("Approval polls (simulated)", _simulated("polls"), simulated=True),
    "burglaries": Sample(
        "Burglaries with repeats (simulated)", _simulated("burglaries"), simulated=True
    ),
    "shootings": Sample(
        "Shootings with their sizes (simulated)", _simulated("shootings"), simulated=True
    ),
}


def population_growth(reading: Reading) -> float | None:
    """The percentage that a sample comes with, if all of it is in use."""
    name = sample_name(reading.source)
    return SAMPLES[name].population_growth if name and not reading.report.set_aside else None


def national_history(reading: Reading) -> Counts | None:
    """The national counts that a sample comes with, if all of it is in use."""
    name = sample_name(reading.source)
    national = SAMPLES[name].national if name and not reading.report.set_aside else None
    return read(open_sample(national)).data if national else None


def sample_name(source: Source) -> str | None:
    """The sample that a source is, if it is one."""
    named = [name for name, sample in SAMPLES.items() if sample.title == source.name]
    return named[0] if named and open_sample(named[0]) == source else None


@cache
def open_sample(name: str) -> Source:
    if name not in SAMPLES:
        raise InputError(f'There is no sample "{name}". The samples are: {", ".join(SAMPLES)}.')
    sample = SAMPLES[name]
    return Source(sample.title, sample.content(), sample.simulated, sample.notes)
