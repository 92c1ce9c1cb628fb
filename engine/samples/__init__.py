"""Built-in data, opened by name."""

from engine.samples.catalogue import SAMPLES, open_sample

__all__ = ["SAMPLES", "open_sample"]
