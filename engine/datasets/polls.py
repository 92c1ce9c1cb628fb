"""Counts out of a sample, each gathered over its own run of days."""

from dataclasses import dataclass

from engine.arrays import FloatArray, TimeArray


@dataclass(frozen=True, eq=False)
class Polls:
    """`start` and `end` are days, both inclusive. `count` of the `size` people asked said yes."""

    start: TimeArray
    end: TimeArray
    size: FloatArray
    count: FloatArray

    def __len__(self) -> int:
        return len(self.start)
