"""A station's readings of radiation beside the course of the sun, hour by hour.

That shows whether a day was seen whole, and whether the sensor or its clock was at fault.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.physics import sun

SHARE_OF_RA_NEEDED = 0.98
#: In hours: how far a month's light may centre from solar noon, and a legal time from its zone's.
_CLOCK_TOLERANCE, _LEGAL_TIME_TOLERANCE = 0.5, 2.5
_FEWEST_BRIGHT_DAYS = 5
#: In MJ m⁻² an hour: twilight, and a sensor's offset.
_STRAY_LIGHT = 0.5
_MIDDLES = np.arange(0.5, 24)


@dataclass
class Daylight:
    """The tables are days × 24 hours."""

    dates: Array
    #: The amount in each hour, such as MJ m⁻²; and the share of the hour that has a reading.
    light: Array
    covered: Array
    place: dict[str, Any]

    @property
    def has_place(self) -> bool:
        return {"latitude", "longitude"} <= self.place.keys()

    def is_complete(self) -> Array:
        """The days whose readings span the hours that hold 98% of Ra."""
        ra, _ = self._sun()
        if not self.has_place:
            # The station's own readings show where its days are longer than the equator's.
            usual = self.light.sum(axis=0) / np.maximum(self.covered.sum(axis=0), 1e-9)
            ra = np.maximum(ra, usual / max(usual.max(), 1e-9) * ra.max())
        seen = (ra * self.covered).sum(axis=1)
        return (seen >= SHARE_OF_RA_NEEDED * ra.sum(axis=1)) & self.covered.any(axis=1)

    def faults(self, complete: Array, step_hours: int, zone_is_known: bool) -> dict[str, Array]:
        """By flag, the days that earn it. It needs a place.

        Unless the `zone_is_known`, the clock may keep any legal time, and is judged by the hour at
        which the record's light usually centres.
        """
        shift = 0.0 if zone_is_known else self._usual_lateness(complete)
        ra, from_noon = self._sun(shift)

        # A step either way, so that a wrong clock does not itself make sunrise impossible.
        moves = range(-step_hours, step_hours + 1)
        ceiling = np.max([np.roll(ra, move, axis=1) for move in moves], axis=0)
        impossible = (self.light > ceiling + _STRAY_LIGHT).any(axis=1)
        is_midday = (np.abs(from_noon) < 2) & (ra > _STRAY_LIGHT)
        dark = (is_midday & (self.covered > 0.99) & (self.light <= 0)).any(axis=1)

        # Clouds move one day's centre of radiation; only a clock moves a month of bright days.
        bright = complete & self._is_bright(ra) & ~impossible
        lateness = self._lateness(from_noon)
        _, month = np.unique(self.dates.astype("datetime64[M]"), return_inverse=True)
        count = np.bincount(month, bright)
        late = np.bincount(month, bright & (lateness > _CLOCK_TOLERANCE))
        early = np.bincount(month, bright & (lateness < -_CLOCK_TOLERANCE))
        is_off = (np.maximum(late, early) > count / 2) | (abs(shift) > _LEGAL_TIME_TOLERANCE)
        clock = ((count >= _FEWEST_BRIGHT_DAYS) & is_off)[month]
        return {"impossible_hour": impossible, "zero_at_noon": dark, "clock_off": clock}

    def _sun(self, shift: float = 0.0) -> tuple[Array, Array]:
        """Each hour's Ra, and its middle in hours after solar noon; without a place, at 0°, 0°.

        The clock is `shift` hours ahead of the place's time zone.
        """
        doy = (self.dates - self.dates.astype("datetime64[Y]")).astype(int) + 1
        longitude = self.place.get("longitude", 0.0)
        noon = sun.solar_noon(longitude, doy) + sun.time_zone(longitude) + shift
        ra = sun.hourly_extraterrestrial(self.place.get("latitude", 0.0), doy, noon)
        return ra, _MIDDLES - noon[:, None]

    def _is_bright(self, ra: Array) -> Array:
        return self.light.sum(axis=1) > 0.5 * ra.sum(axis=1)

    def _lateness(self, from_noon: Array) -> Array:
        """The hours after solar noon at which each day's light centres."""
        return (self.light * from_noon).sum(axis=1) / np.maximum(self.light.sum(axis=1), 1e-9)

    def _usual_lateness(self, complete: Array) -> float:
        """The median of the bright days, or else of any that have light."""
        ra, from_noon = self._sun()
        for days in (complete & self._is_bright(ra), complete & self.light.any(axis=1)):
            if days.any():
                return float(np.median(self._lateness(from_noon)[days]))
        return 0.0
