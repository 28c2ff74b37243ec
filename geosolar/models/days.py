"""Station-days as arrays, with every quantity that a model may ask for computed on demand."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from geosolar import physics
from geosolar.arrays import Array
from geosolar.physics.atmosphere import actual_vapour_pressure, clear_sky_mahmood_hubbard

WEATHER = ("tmax", "tmin", "rs", "sunshine", "rain", "rh", "rhmax", "rhmin", "tdew", "wind")
#: Beyond these a value is a fault or another unit (Kelvin, Fahrenheit, tenths), not weather.
PLAUSIBLE = {
    "tmax": (-90, 60),
    "tmin": (-90, 60),
    "tdew": (-90, 45),
    "sunshine": (0, 24),
    "rain": (0, 900),
    "wind": (0, 75),
    # No day's mean is as low as 1%: that is a saturated day, written as a fraction.
    "rh": (1.5, 105),
    "rhmax": (1.5, 105),
    "rhmin": (1, 105),
}
#: No quantity of one day looks further than this many days from it.
REACH = 31
_OF_PLACE_AND_DATE = ("slot", "slots_taken", "doy", "month", "year", "ra", "daylength", "rso")


class Days:
    """Rows of daily weather, as a model's formula gets them.

    Each attribute is an array with one value a row, computed when it is first asked for. Weather
    that is absent or implausible is NaN. `Days.from_table` makes one from a daily table.

    Parameters
    ----------
    columns : dict of str to numpy.ndarray
        `series`, `day`, `latitude`, and any of `longitude`, `altitude` and the weather below.

    Attributes
    ----------
    series : numpy.ndarray
        An integer for each site.
    day : numpy.ndarray
        Days since 1 January 1970.
    doy, month, year : numpy.ndarray
        The day of the year and the month, both from 1, and the year.
    latitude, longitude, altitude : numpy.ndarray
        In degrees, degrees and m.
    tmax, tmin, tdew, tmean : numpy.ndarray
        In °C. `tmean` is the mean of `tmax` and `tmin`.
    dt, dt2, dt_month : numpy.ndarray
        In °C: Tmax − Tmin; Tmax less the mean of that date's and the next date's Tmin; and the mean
        `dt` of that month at the site.
    rain, wind, rh, rhmax, rhmin : numpy.ndarray
        Rain in mm, wind in m/s, and relative humidity in %.
    ea : numpy.ndarray
        Vapour pressure in kPa: from the dew point, else from humidity, else from Tmin.
    sunshine, daylength, s : numpy.ndarray
        The hours of sunshine n and of daylight N, and the fraction n/N.
    rs, ra, rso, hcc : numpy.ndarray
        In MJ m⁻² d⁻¹: measured radiation, that at the top of the atmosphere, and that of a clear
        sky by FAO-56 and by Mahmood and Hubbard.

    Examples
    --------
    >>> import pandas as pd
    >>> from geosolar.models import Days
    >>> day = {"date": pd.to_datetime(["2023-09-03"]), "latitude": -20, "tmax": 30, "tmin": 14}
    >>> days = Days.from_table(pd.DataFrame(day))
    >>> days.doy.tolist(), days.dt.tolist(), days.ra.round(1).tolist()
    ([246], [16.0], [32.2])
    """

    def __init__(self, columns: Mapping[str, Array]):
        self._columns = columns
        self._parent: tuple[Days, Array] | None = None

    @classmethod
    def from_table(cls, table: Any) -> "Days":
        """From a daily table that has coordinates and no missing dates."""
        names = (*WEATHER, "latitude", "longitude", "altitude", "rain_utc")
        columns = {n: table[n].to_numpy(float, na_value=np.nan) for n in names if n in table}
        columns["day"] = table["date"].to_numpy().astype("datetime64[D]").astype(np.int64)
        if "station" in table:
            columns["series"] = table["station"].factorize(use_na_sentinel=False)[0]
        else:
            columns["series"] = np.zeros(len(table), dtype=np.int64)
        return cls(columns)

    def __len__(self) -> int:
        return len(self.day)

    def __getattr__(self, name: str) -> Array:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "slots_taken":  # not one value a row, so never the parent's
            value = _slots_taken(self)
        elif self._parent:
            value = getattr(self._parent[0], name)[self._parent[1]]
        elif name in self._columns:
            value = self._columns[name]
            if name in PLAUSIBLE:
                low, high = PLAUSIBLE[name]
                if (wrong := (value < low) | (value > high)).any():
                    value = np.where(wrong, np.nan, value)
        elif name in _DERIVED:
            value = _DERIVED[name](self)
        elif name in (*WEATHER, "altitude", "rain_utc"):
            value = np.full(len(self), np.nan)
        else:
            raise AttributeError(f"Days has no quantity {name!r}")
        self.__dict__[name] = value
        return np.asarray(value)

    def raw(self, name: str) -> Array:
        """A column as given, implausible values included."""
        if self._parent:
            return self._parent[0].raw(name)[self._parent[1]]
        return self._columns[name] if name in self._columns else getattr(self, name)

    def has(self, name: str) -> bool:
        """Whether any row has a plausible value in a column of the weather."""
        if not self._parent and name not in self._columns:
            return False
        return not np.isnan(getattr(self, name)).all()

    def take(self, rows: Array) -> "Days":
        """Some of the rows. Their derived quantities still see the days left out."""
        part = Days({})
        part._parent = (self, rows)
        return part

    def replace(self, **columns: Array) -> "Days":
        """The same rows with other values in some columns."""
        changed = Days(self._given() | columns)
        if columns.keys() <= set(WEATHER):  # the calendar and the sun still hold
            changed.__dict__ |= {k: v for k, v in self.__dict__.items() if k in _OF_PLACE_AND_DATE}
        return changed

    def elsewhere(self, columns: Mapping[str, Array]) -> "Days":
        """The same series and dates, with other or further `columns`, as of other places."""
        moved = Days(self._given() | dict(columns))
        moved.__dict__ |= {"slot": self.slot, "slots_taken": self.slots_taken}
        return moved

    def as_single_days(self, rows: Array) -> "Days":
        """Some of the rows, each as a series of one day."""
        return self.take(rows).replace(series=np.arange(len(rows)))

    def _given(self) -> dict[str, Array]:
        if not self._parent:
            return dict(self._columns)
        return {name: values[self._parent[1]] for name, values in self._parent[0]._given().items()}

    def by_series(
        self, rows: Array, series: Array, size: int = 40_000
    ) -> Iterator[tuple[Array, "Days"]]:
        """`rows` as self-contained Days of about `size` rows, without splitting a series.

        `series` labels each of `rows`. Each piece comes with its positions within `rows`.
        """
        order = np.argsort(series, kind="stable")
        starts = np.flatnonzero(np.diff(series[order], prepend=-1))
        cuts = starts[np.flatnonzero(np.diff(starts // size)) + 1]
        given = self._given() | {"ra": self.ra, "doy": self.doy}
        for part in np.split(order, cuts) if len(rows) else ():
            columns = {name: values[rows[part]] for name, values in given.items()}
            yield part, Days(columns | {"series": np.unique(series[part], return_inverse=True)[1]})

    @property
    def in_order(self) -> bool:
        """Whether the rows run one series after another, each by date."""
        return bool(self.slots_taken.dtype == bool)

    def shifted(self, values: Array, days: int) -> Array:
        """Each row's value `days` later at the same site; NaN where that date is absent."""
        return self._off_calendar(self._on_calendar(values, np.nan), days)

    def window(self, values: Array, reach: int) -> tuple[Array, Array]:
        """Sum and count of the values within `reach` days of each row at the same site."""
        calendar = self._on_calendar(values, np.nan)
        known = np.isfinite(calendar)
        calendar[~known] = 0
        total = _sums_of_runs(calendar, 2 * reach + 1)
        count = _sums_of_runs(known.astype(np.int16), 2 * reach + 1)
        return self._off_calendar(total, -reach), self._off_calendar(count, -reach)

    def _on_calendar(self, values: Array, empty: float) -> Array:
        """The values at their slots, after REACH empty ones. Single precision is kept."""
        slots = len(self.slots_taken) if self.in_order else self.slot.max() + 1
        dtype = np.float32 if values.dtype == np.float32 else float
        calendar = np.full(slots + 2 * REACH, empty, dtype)
        calendar[REACH:-REACH][self.slots_taken] = values
        return calendar

    def _off_calendar(self, calendar: Array, days: int) -> Array:
        """For each row, what a calendar holds `days` after it."""
        moved = calendar[REACH + days :]
        if self.in_order:
            moved = moved[: len(self.slots_taken)]
        return moved[self.slots_taken]


def _sums_of_runs(values: Array, length: int) -> Array:
    """The sum of each `length` values in a row, from sums of 1, 2, 4... of them.

    A running sum would be shorter, but its rounding would depend on the rows before it.

    >>> _sums_of_runs(np.arange(6), 3).tolist()
    [3, 6, 9, 12]
    """
    total = np.zeros(len(values) - length + 1, values.dtype)
    sums, width, summed = values, 1, 0
    while summed < length:
        if length & width:
            total += sums[summed : summed + len(total)]
            summed += width
        if summed < length:
            sums = sums[:-width] + sums[width:]
            width *= 2
    return total


def _slots_taken(d: Days) -> Array:
    """What picks the rows out of the line of dates: a mask if they are in order, as it is quick."""
    if (d.slot[1:] <= d.slot[:-1]).any():
        return d.slot
    taken = np.zeros(d.slot.max(initial=0) + 1, dtype=bool)
    taken[d.slot] = True
    return taken


def _slot(d: Days) -> Array:
    """Each row's place on one line of dates, with sites and long gaps just out of reach."""
    key = d.series.astype(np.int64) * 2**20 + d.day
    order = np.argsort(key, kind="stable")
    steps = np.minimum(np.diff(key[order], prepend=-(2**40)), REACH + 1)
    slot = np.empty(len(d), dtype=np.int64)
    slot[order] = np.cumsum(steps)
    return slot


def _by_date(d: Days, function: Callable[[Array], Array]) -> Array:
    """Calendar arithmetic is slow, so it is done once for each date."""
    first = d.day.min() if len(d) else 0
    dates = np.arange(first, d.day.max(initial=first) + 1).astype("datetime64[D]")
    return function(dates).astype(np.int64)[d.day - first]


def _monthly_mean_range(d: Days) -> Array:
    _, group = np.unique((d.series * 10_000 + d.year) * 12 + d.month, return_inverse=True)
    known = np.isfinite(d.dt)
    total = np.bincount(group, np.where(known, d.dt, 0))
    return (total / np.maximum(np.bincount(group, known), 1))[group]


def _vapour_pressure(d: Days) -> Array:
    """From the dew point, else from humidity, else from Tmin (FAO-56 eq. 14, 17, 19, 48)."""
    ea: Array = actual_vapour_pressure(d.tmax, d.tmin, d.tdew, d.rhmax, d.rhmin, d.rh)
    return np.where(np.isnan(ea), physics.saturation_vapour_pressure(d.tmin), ea)


def _sunshine_fraction(d: Days) -> Array:
    fraction = d.sunshine / np.where(d.daylength > 0, d.daylength, np.nan)
    # Refraction and rounding let a cloudless day pass N by a little.
    return np.where(fraction <= 1.05, np.minimum(fraction, 1), np.nan)


def _not_negative(values: Array) -> Array:
    is_negative = values < 0
    return np.where(is_negative, np.nan, values) if is_negative.any() else values


_DERIVED: dict[str, Callable[[Days], Array]] = {
    "slot": _slot,
    "doy": lambda d: _by_date(d, lambda t: t - t.astype("datetime64[Y]")) + 1,
    "month": lambda d: _by_date(d, lambda t: t.astype("datetime64[M]")) % 12 + 1,
    "year": lambda d: _by_date(d, lambda t: t.astype("datetime64[Y]")) + 1970,
    "ra": lambda d: physics.extraterrestrial(d.latitude, d.doy),
    "daylength": lambda d: physics.daylight_hours(d.latitude, d.doy),
    "rso": lambda d: physics.clear_sky_fao(d.ra, d.altitude),
    "hcc": lambda d: clear_sky_mahmood_hubbard(d.latitude, d.doy),
    "tmean": lambda d: (d.tmax + d.tmin) / 2,
    "dt": lambda d: _not_negative(d.tmax - d.tmin),
    "dt2": lambda d: np.maximum(d.dt + (d.tmin - d.shifted(d.tmin, 1)) / 2, 0),
    "dt_month": _monthly_mean_range,
    "ea": _vapour_pressure,
    "s": _sunshine_fraction,
}
