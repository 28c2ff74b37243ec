"""The thresholds of quality control."""

from dataclasses import dataclass
from typing import ClassVar

from geosolar.errors import InputError


@dataclass(frozen=True)
class Limits:
    """The thresholds of quality control: what counts as a fault.

    Give one as `limits` to `check`, `calibrate`, `estimate` and the others. None of the defaults
    assumes a climate. Each parameter is also an attribute, which cannot be changed.

    Parameters
    ----------
    min_clearness : float, default 0.03
        The least Rs/Ra of a sound day.
    max_clearness : float, default 0.85
        The greatest Rs/Ra of a sound day. Raise it on high, dry plateaus.
    stuck_days : int, default 5
        The same Rs, or the same Tmax and Tmin, on this many days running is a stuck sensor.
    spike : float, default 20.0
        By how many °C one day may stand out from both the day before and the day after.
    low_gain : float, default 0.89
        Clear days must reach this share of what a sound pyranometer would read.
    high_gain : float, default 1.1
        Clear days may pass the higher of the two clear-sky curves by this factor.
    neighbour_km : float, default 500.0
        Stations within this distance in km share their cloudy and smoky months, and are compared. 0
        judges each station alone.

    Attributes
    ----------
    OF_RADIATION : tuple of str
        The names of the thresholds that bear on measured radiation alone.
    OF_WEATHER : tuple of str
        The names of those that bear on temperatures.

    Raises
    ------
    InputError
        Unless 0 ≤ `min_clearness` < `max_clearness` ≤ 1, 0 ≤ `low_gain` < 1 < `high_gain`,
        `stuck_days` ≥ 2, `spike` > 0 and `neighbour_km` ≥ 0.

    Examples
    --------
    >>> import geosolar
    >>> plateau = geosolar.Limits(max_clearness=0.9)
    >>> plateau.min_clearness, plateau.max_clearness
    (0.03, 0.9)
    """

    min_clearness: float = 0.03
    max_clearness: float = 0.85
    stuck_days: int = 5
    spike: float = 20.0
    low_gain: float = 0.89
    high_gain: float = 1.10
    neighbour_km: float = 500.0

    OF_RADIATION: ClassVar = (
        "min_clearness",
        "max_clearness",
        "low_gain",
        "high_gain",
        "neighbour_km",
    )

    OF_WEATHER: ClassVar = ("stuck_days", "spike")

    def changed(self, names: tuple[str, ...]) -> dict[str, float]:
        """Find the thresholds that are not at their defaults.

        Parameters
        ----------
        names : tuple of str
            The thresholds to look at, such as `Limits.OF_WEATHER`.

        Returns
        -------
        changed : dict of str to float
            Their values, by name.

        Examples
        --------
        >>> from geosolar import Limits
        >>> Limits(spike=15, low_gain=0.8).changed(Limits.OF_WEATHER)
        {'spike': 15}
        """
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
