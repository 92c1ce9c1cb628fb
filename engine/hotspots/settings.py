"""What the user can choose about hot spots."""

from dataclasses import dataclass

from engine.errors import InputError

NARROWEST, WIDEST, LONGEST_HORIZON = 30, 5000, 730


@dataclass(frozen=True)
class HotspotSettings:
    """`cover` is in km², by default 1% of the land with incidents. `width` is in metres.

    `horizon` is in days. `offences` are the target, or all if empty. `area_word` goes before an
    area that is only a code, as in "Beat 103".
    """

    cover: float | None = None
    horizon: int = 91
    width: float = 150.0
    offences: tuple[str, ...] = ()
    leave_out_stacked: bool = False
    area_word: str = "Area"

    def __post_init__(self) -> None:
        if not 1 <= self.horizon <= LONGEST_HORIZON:
            raise InputError(f"The horizon must be from 1 to {LONGEST_HORIZON} days.")
        if not NARROWEST <= self.width <= WIDEST:
            raise InputError(f"A spot's width must be from {NARROWEST} to {WIDEST:,} metres.")
        if self.cover is not None and not self.cover >= self.square_km2 * (1 - 1e-9):
            raise InputError(
                f"One spot {self.width:g} m wide takes {self.square_km2:.4g} km², which is more "
                "than the area to cover. Cover more, or make the spots narrower."
            )

    @property
    def square_km2(self) -> float:
        """The area of the smallest spot."""
        return self.width**2 / 1e6
