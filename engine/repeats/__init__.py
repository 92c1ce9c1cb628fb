"""What follows an incident: near repeats, triggering, live chains and zones at raised risk."""

from engine.repeats.analysis import Repeats, find_repeats
from engine.repeats.chains import Chain
from engine.repeats.settings import RepeatSettings

__all__ = ["Chain", "RepeatSettings", "Repeats", "find_repeats"]
