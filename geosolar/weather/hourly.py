"""Hours to local days.

A stamp is UTC and ends its hour. A day runs from midnight in the zone round(longitude/15).
An incomplete day is missing, never a low total.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.models.days import PLAUSIBLE
from geosolar.physics import sun

HOURS_NEEDED = 22  # for extremes and means; rain needs all 24
SHARE_OF_RA_NEEDED = 0.98
_CLOCK_TOLERANCE = 0.5  # hours
_LONGEST_SPAN = 200 * 366 * 24
HOURLY_FLAGS = ("impossible_hour", "zero_at_noon", "clock_off")


@dataclass
class Hours:
    """One station's rows. `stamps` counts hours since 1970, and radiation is MJ m⁻² in the hour."""

    name: str
    stamps: Array
    columns: dict[str, Array]
    place: dict[str, Any]

    @property
    def zone(self) -> int:
        return round(float(self.place["longitude"]) / 15)

    @property
    def local_starts(self) -> Array:
        return self.stamps - 1 + self.zone

    def edges(self) -> "Hours":
        """The hours of the first and last day, which the files before and after complete."""
        day = self.local_starts // 24
        rows = (day == day.min()) | (day == day.max())
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Hours(self.name, self.stamps[rows], columns, self.place)


def joined(parts: list[Hours]) -> Hours:
    """One station's hours from several files."""
    columns = {
        name: np.concatenate([p.columns.get(name, np.full(len(p.stamps), np.nan)) for p in parts])
        for name in dict.fromkeys(name for part in parts for name in part.columns)
    }
    stamps = np.concatenate([part.stamps for part in parts])
    return Hours(parts[-1].name, stamps, columns, parts[-1].place)


def to_days(hours: Hours) -> dict[str, Array]:
    """The daily table's columns, for the days that have any value."""
    starts = hours.local_starts
    if np.ptp(starts) > _LONGEST_SPAN:
        raise InputError(f"{hours.name}: its dates span over 200 years. Look for a mistyped year.")
    first = starts.min() // 24
    present = np.bincount(starts // 24 - first) > 0
    dates = (first + np.flatnonzero(present)).astype("datetime64[D]")
    slots = (np.cumsum(present) - 1)[starts // 24 - first] * 24 + starts % 24
    grid = {name: _by_hour(hours, name, slots, len(dates)) for name in hours.columns}

    impossible = np.zeros(len(dates), dtype=bool)
    for name, values in grid.items():
        if limits := PLAUSIBLE.get("tmax" if name == "tair" else name):
            wrong = (values < limits[0]) | (values > limits[1])
            values[wrong] = np.nan
            impossible |= wrong.any(axis=1) & name.startswith("t")

    days: dict[str, Array] = {"date": dates}
    for name, extreme, spot in (
        ("tmax", np.fmax, "tair"),
        ("tmin", np.fmin, "tair"),
        ("rhmax", np.fmax, "rh"),
        ("rhmin", np.fmin, "rh"),
    ):
        if (source := grid.get(name, grid.get(spot))) is not None:
            days[name] = np.where(_count(source) >= HOURS_NEEDED, extreme.reduce(source, 1), np.nan)
    for name in filter(grid.__contains__, ("rh", "tdew", "wind")):
        count = _count(grid[name])
        days[name] = (_sum(grid[name]) / np.where(count >= HOURS_NEEDED, count, np.nan)).round(2)
    if "rain" in grid:
        days["rain"] = grid["rain"].sum(axis=1).round(2)
    flags = [impossible, np.zeros_like(impossible), np.zeros_like(impossible)]
    if "rs" in grid:
        days["rs"], flags = _radiation(hours, dates, grid["rs"])
        flags[0] |= impossible
    any_value = np.isfinite([v for k, v in days.items() if k != "date"] or [flags[0]]).any(axis=0)
    days["hourly_flag"] = np.array([*HOURLY_FLAGS, None], dtype=object)[
        np.select(flags, [0, 1, 2], 3)
    ]
    return {name: values[any_value] for name, values in days.items()}


def _by_hour(hours: Hours, name: str, slots: Array, days: int) -> Array:
    """A column as days × 24. Of repeated hours, the first that has a value counts."""
    values = hours.columns[name]
    known = ~np.isnan(values)
    grid = np.full(days * 24, np.nan)
    slots, values = slots[known], values[known]
    grid[slots[::-1]] = values[::-1]
    if (conflict := grid[slots] != values).any():
        when = np.datetime64(int(hours.stamps[known][conflict][0]), "h")
        warn(
            f"{hours.name}: {conflict.sum()} hours are given twice with different {name}, "
            f"from {when}:00 UTC; kept the first."
        )
    return grid.reshape(days, 24)


def _count(values: Array) -> Array:
    return np.asarray(24 - np.isnan(values).sum(axis=1))


def _sum(values: Array) -> Array:
    return np.asarray(np.where(np.isnan(values), 0, values).sum(axis=1))


def _radiation(hours: Hours, dates: Array, rs: Array) -> tuple[Array, list[Array]]:
    """Daily totals, and the days that earn each of HOURLY_FLAGS."""
    doy = (dates - dates.astype("datetime64[Y]")).astype(int) + 1
    noon = sun.solar_noon(hours.place["longitude"], doy) + hours.zone
    ra = sun.hourly_extraterrestrial(hours.place["latitude"], doy, noon)
    known, daily_ra = ~np.isnan(rs), ra.sum(axis=1)
    light = np.fmax(rs, 0)  # at night the sensor is blank or slightly negative
    total = light.sum(axis=1)
    complete = ((ra * known).sum(axis=1) >= SHARE_OF_RA_NEEDED * daily_ra) & known.any(axis=1)

    # An hour either way, so that a wrong clock alone does not make sunrise impossible.
    ceiling = np.maximum(ra, np.maximum(np.roll(ra, 1, axis=1), np.roll(ra, -1, axis=1)))
    impossible = np.asarray((light > ceiling + 0.5).any(axis=1))
    from_noon = np.arange(0.5, 24) - noon[:, None]
    dark = np.asarray(((rs <= 0) & (np.abs(from_noon) < 2) & (ra > 0.5)).any(axis=1))

    # Clouds move one day's centre of radiation; only a clock moves a month of bright days.
    offset = (light * from_noon).sum(axis=1) / np.maximum(total, 1e-9)
    bright = complete & (total > 0.5 * daily_ra) & ~impossible
    _, month = np.unique(dates.astype("datetime64[M]"), return_inverse=True)
    count = np.bincount(month, bright)
    late, early = (np.bincount(month, bright & (s * offset > _CLOCK_TOLERANCE)) for s in (1, -1))
    clock = ((count >= 5) & (np.maximum(late, early) > count / 2))[month]
    return np.where(complete, total.round(4), np.nan), [impossible, dark, clock]
