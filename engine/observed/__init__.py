"""What was observed: the faults of a record, and how completely each day and area was recorded.

It is the one source of exposure. Datasets ask it, so it imports them only for their types.
"""

from engine.observed.exposure import completeness
from engine.observed.faults import Fault
from engine.observed.heaps import without_heaps

__all__ = ["Fault", "completeness", "without_heaps"]
