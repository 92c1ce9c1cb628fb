"""The list of samples. Each is a CSV file that goes through the ordinary reader."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from engine.errors import InputError
from engine.inputs import Source
from engine.samples.city import city_export


@dataclass(frozen=True)
class Sample:
    title: str
    content: Callable[[], bytes]
    simulated: bool = False
    notes: tuple[str, ...] = ()


SAMPLES = {
    "city": Sample("Sample city (simulated)", city_export, simulated=True),
}


@cache
def open_sample(name: str) -> Source:
    if name not in SAMPLES:
        raise InputError(f'There is no sample "{name}". The samples are: {", ".join(SAMPLES)}.')
    sample = SAMPLES[name]
    return Source(sample.title, sample.content(), sample.simulated, sample.notes)
