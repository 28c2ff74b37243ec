"""The thresholds of quality control."""

from dataclasses import dataclass
from typing import ClassVar

from geosolar.errors import InputError


@dataclass(frozen=True)
class Limits:
    """What counts as a fault. None of the defaults assumes a climate."""

    #: A day's Rs/Ra must lie between these.
    min_clearness: float = 0.03
    max_clearness: float = 0.85
    #: The same value on this many days running is a stuck sensor.
    stuck_days: int = 5
    #: °C by which one day may stand out from both the day before and the day after.
    spike: float = 20.0
    #: Clear days must reach this share of what a sound sensor would read.
    low_gain: float = 0.89
    #: Clear days may pass the higher of the two clear-sky curves by this factor.
    high_gain: float = 1.10
    #: Stations this near share their cloudy and smoky months. 0 judges each station alone.
    neighbour_km: float = 500.0

    #: The thresholds that bear on measured radiation alone.
    OF_RADIATION: ClassVar = (
        "min_clearness",
        "max_clearness",
        "low_gain",
        "high_gain",
        "neighbour_km",
    )

    OF_WEATHER: ClassVar = ("stuck_days", "spike")

    def changed(self, names: tuple[str, ...]) -> dict[str, float]:
        """Those of the thresholds that are not at their defaults."""
        return {n: getattr(self, n) for n in names if getattr(self, n) != getattr(Limits, n)}

    def __post_init__(self) -> None:
        for holds, rule in (
            (0 <= self.min_clearness < self.max_clearness <= 1, "0 ≤ min < max clearness ≤ 1"),
            (self.stuck_days >= 2, "stuck days ≥ 2"),
            (self.spike > 0, "spike > 0"),
            (0 <= self.low_gain < 1 < self.high_gain, "0 ≤ low gain < 1 < high gain"),
            (self.neighbour_km >= 0, "neighbour km ≥ 0"),
        ):
            if not holds:
                raise InputError(f"The quality limits must keep {rule}, but they are {self}.")
