"""What goes with a headline figure."""

from collections.abc import Sequence

ARROWS = {1: "▲ ", 0: "", -1: "▼ "}


def spark_points(values: Sequence[float]) -> str:
    """The points of a line in a box of 100 by 20, from zero up."""
    top = max(values) or 1
    return " ".join(
        f"{100 * i / (len(values) - 1):.1f},{19 - 18 * v / top:.1f}" for i, v in enumerate(values)
    )
