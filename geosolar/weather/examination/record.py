"""Series cut into the stretches that are judged, and what their temperatures say of each day.

A stretch is a calendar quarter or a calendar year of one series, so that a slip in one file of a
long record is found, and the rest is kept. Every figure is an array with a value for each stretch.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from geosolar import physics
from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.models.days import REACH
from geosolar.weather.morning import calendar_rain

#: A departure is from the mean of so many days to either side.
_REACH = 7
#: A calendar year with fewer days is judged together with the one beside it.
_SHORTEST_YEAR = 180
_HALF_A_QUARTER, _FEWEST_YEARS = 45, 3
#: Under a lower sun than this Ra, in MJ m⁻² d⁻¹, the range of temperature is not the sun's work.
LOW_SUN = 10.0
#: Beyond this latitude, fronts and mountain winds move the humidity as much as the sun does.
WESTERLIES = 34
#: A day is dull if the root of its range is this share of that of the days around it, or less.
_DULL = 0.82


class Stretches:
    """The quarters, and after them the years, of days that are sorted by series and date."""

    def __init__(self, days: Days):
        year, quarter = days.series.astype(np.int64) * 10_000 + days.year, (days.month - 1) // 3
        self._quarters = starts = np.flatnonzero(np.diff(year * 4 + quarter, prepend=-1))
        stops = np.append(starts[1:], len(days))
        self._season = days.series[starts] * 4 + quarter[starts]

        firsts = np.flatnonzero(np.diff(year[starts], prepend=-1))
        is_short = np.add.reduceat(stops - starts, firsts) < _SHORTEST_YEAR
        opens_series = np.diff(days.series[starts[firsts]], prepend=-1) != 0
        follows_short_opening = np.roll(opens_series & is_short, 1)
        self._first_quarters = firsts[opens_series | ~(is_short | follows_short_opening)]

        years = starts[self._first_quarters]
        #: Each stretch's first row, and the row after its last.
        self.starts = np.append(starts, years)
        self.stops = np.concatenate([stops, years[1:], [len(days)]])
        self.is_quarter = np.arange(len(self.starts)) < len(starts)

    def _with_years(self, quarters: Array) -> Array:
        """The quarters' totals, and after them the years'."""
        return np.append(quarters, np.add.reduceat(quarters, self._first_quarters))

    def total(self, values: Array) -> Array:
        """Of values that have no gaps, or of a mask."""
        if values.dtype == bool:  # a quarter's count fits in a byte, and is summed far quicker so
            values = values.view(np.uint8)
        quarters = np.add.reduceat(values, self._quarters, dtype=values.dtype)
        return self._with_years(quarters.astype(float))

    def count(self, values: Array) -> Array:
        return self.total(np.isfinite(values))

    def mean(self, values: Array, where: Array | None = None) -> Array:
        known = np.isfinite(values) if where is None else np.isfinite(values) & where
        values = values.copy()
        values[~known] = 0
        return self.total(values) / self.total(known)

    def share(self, marked: Array, among: Array) -> Array:
        return self.total(marked & among) / self.total(among)

    def highest(self, values: Array) -> Array:
        quarters = np.fmax.reduceat(values, self._quarters)
        return np.append(quarters, np.fmax.reduceat(quarters, self._first_quarters))

    def correlation(self, first: Array, second: Array) -> Array:
        """Of two departures, whose means are zero."""
        both = np.isfinite(first + second)
        first, second = np.where(both, first, 0), np.where(both, second, 0)
        return self.total(first * second) / np.sqrt(self.total(first**2) * self.total(second**2))

    def over_other_years(self, mean: Array, days: Array) -> Array:
        """How far each `mean`, of so many `days`, is over the series' usual for its season."""
        if np.bincount(self._season).max() < _FEWEST_YEARS:
            return np.full(len(self.starts), np.nan)
        means = pd.Series(np.where(days >= _HALF_A_QUARTER, mean, np.nan)[self.is_quarter])
        seasons = means.groupby(self._season)
        excess = (means - seasons.transform("median")).where(
            seasons.transform("count") >= _FEWEST_YEARS
        )
        total, count = (
            self._with_years(each.to_numpy(float)) for each in (excess.fillna(0), excess.notna())
        )
        return np.where(count >= 2, total / count, np.nan)


class Runs:
    """The unbroken runs of the `marked` days, among the days that are `known`."""

    def __init__(self, days: Days, marked: Array, known: Array):
        rows = np.flatnonzero(known)
        breaks = np.diff(days.slot[rows], prepend=-REACH) > REACH
        breaks |= np.diff(marked[rows], prepend=~marked[rows[:1]])
        firsts = np.flatnonzero(breaks)
        lasts = np.append(firsts[1:], len(rows))[: len(firsts)] - 1
        wanted = marked[rows[firsts]]
        self.starts, self.stops = rows[firsts[wanted]], rows[lasts[wanted]] + 1
        self.lengths = (lasts + 1 - firsts)[wanted]

    def total(self, mask: Array) -> Array:
        """How many days of each run the `mask` marks."""
        marked = np.flatnonzero(mask)
        return np.searchsorted(marked, self.stops) - np.searchsorted(marked, self.starts)


class Record:
    """Days that are sorted by series and date, with their stretches and their witness.

    `typical_range` is each day's ΔT in °C by an atlas.
    """

    def __init__(self, days: Days, typical_range: Array | None = None):
        self.days, self.typical_range = days, typical_range
        self.stretches = Stretches(days)
        self._values: dict[str, Array] = {}
        self._counts: dict[str, Array] = {}
        self._means: dict[str, Array] = {}

    def values(self, column: str) -> Array:
        """A column in single precision. Radiation and sunshine are shares of the sun's most."""
        if column not in self._values:
            days = self.days
            if column == "rs":
                values = np.where(days.ra > 1, days.rs / days.ra, np.nan)
            elif column == "sunshine":
                values = days.s
            elif column == "rain":
                values = calendar_rain(days)
            else:
                values = getattr(days, column)
            self._values[column] = values.astype(np.float32)
        return self._values[column]

    def count(self, column: str) -> Array:
        """The days of each stretch on which a column has a value."""
        if column not in self._counts:
            self._counts[column] = self.stretches.count(self.values(column))
        return self._counts[column]

    def mean(self, column: str) -> Array:
        if column not in self._means:
            self._means[column] = self.stretches.mean(self.values(column))
        return self._means[column]

    def departures(self, values: Array) -> Array:
        """From the mean of the fortnight around each day, which takes out the seasons."""
        total, count = self.days.window(values, _REACH)
        return np.where(count > _REACH / 2, values - total / count, np.nan)

    def changes(self, values: Array) -> Array:
        """Since the day before."""
        return values - self.shifted(values, -1)

    def shifted(self, values: Array, lag: int, empty: float = np.nan) -> Array:
        """As `Days.shifted`, for a `lag` of 1 or -1."""
        moved = np.roll(values, -lag)
        moved[self._after_gaps - (lag == 1)] = empty
        return moved

    @cached_property
    def _after_gaps(self) -> Array:
        """The rows that have no day before them."""
        return np.flatnonzero(np.diff(self.days.slot, prepend=-REACH) != 1)

    def witness(self, weights: tuple[float, ...]) -> Array:
        """What the temperatures say of a column's departure on each day, up to a factor.

        The `weights` are those of the departures of √ΔT on the day before, the day itself and the
        day after, and then of Tmin on the same three days.
        """
        return np.asarray(weights, np.float32) @ self._terms

    @cached_property
    def range_departure(self) -> Array:
        """Of √ΔT."""
        return self.departures(np.sqrt(self.values("dt")))

    @cached_property
    def _terms(self) -> Array:
        terms = []
        for today in (self.range_departure, self.departures(self.values("tmin"))):
            known = np.where(np.isnan(today), 0, today)
            before, after = (self.shifted(known, lag, empty=0) for lag in (-1, 1))
            terms += [before, today, after]
        return np.array(terms)

    @cached_property
    def is_dull(self) -> Array:
        """The days whose range is far under that of the days around them."""
        root = np.sqrt(self.values("dt"))
        return root <= _DULL * (root - self.range_departure)

    @cached_property
    def mean_range(self) -> Array:
        return self.mean("dt")

    @cached_property
    def could_be_a_month(self) -> Array:
        """The days up to the 12th, which a swap of day and month moves."""
        first = self.days.day.min()
        dates = np.arange(first, self.days.day.max() + 1).astype("datetime64[D]")
        return ((dates - dates.astype("datetime64[M]")).astype(int) < 12)[self.days.day - first]

    @cached_property
    def humidity_at_tmax(self) -> Array:
        """In %, of air that was saturated at Tmin."""
        at_dawn, at_tmax = (
            physics.saturation_vapour_pressure(self.values(name)) for name in ("tmin", "tmax")
        )
        return 100 * at_dawn / at_tmax
