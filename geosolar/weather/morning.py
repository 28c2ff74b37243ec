"""Telling from a series itself that its thermometers were read in the morning.

A warm afternoon is followed by a warm night. A morning reading files the two under one date, which
shifts the lagged correlations of Tmax with Tmin by a day. A logistic fit weighs those.
"""

import json
from functools import cache

import numpy as np
import pandas as pd

from geosolar import bundled
from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.feedback import some, warn
from geosolar.models import Days
from geosolar.weather.reading_hour import READ_AT

#: Pairs of columns, and the days by which the second is later.
_LAGS = (*(("tmax", "tmin", lag) for lag in range(-2, 3)), ("tmax", "tmax", 1), ("tmin", "tmin", 1))
_FEWEST_DAYS = 200
#: A year or two tell enough, so only so many rows of a series are looked at.
_MOST_DAYS = 730
_MONTH = 15  # days to either side
#: Without this much likeness between one night and the next, no lag can be seen.
_LEAST_PERSISTENCE = 0.15
_BY_CHANCE = 0.05  # share of the stations


def correlations(table: pd.DataFrame) -> pd.DataFrame:
    """For each `station` with enough days, those of its departures from the monthly mean."""
    days, codes = Days.from_table(table), table["station"].unique()
    departures = {}
    for name in ("tmax", "tmin"):
        total, count = days.window(getattr(days, name), _MONTH)
        departures[name] = getattr(days, name) - total / np.maximum(count, 1)

    def correlation(first: Array, second: Array) -> Array:
        both = np.isfinite(first + second)
        count, product, first_square, second_square = (
            np.bincount(days.series[both], values[both], len(codes))
            for values in (both, first * second, first**2, second**2)
        )
        size = np.sqrt(first_square * second_square)
        return np.asarray(product / np.where((count >= _FEWEST_DAYS) & (size > 0), size, np.nan))

    columns = {
        f"{first} {second} {lag}": correlation(
            departures[first], days.shifted(departures[second], lag)
        )
        for first, second, lag in _LAGS
    }
    found = pd.DataFrame(columns, index=codes).dropna()
    return found[found["tmin tmin 1"] > _LEAST_PERSISTENCE]


def read_in_the_morning(table: pd.DataFrame) -> list[str]:
    """The stations that look so. `table` has one row for each station and date."""
    found, weights = correlations(table), _weights()
    score = found @ weights[found.columns] + weights["constant"]
    return list(found.index[score > 0])


def report_morning_readings(table: pd.DataFrame, series: pd.Series) -> None:
    """Warn of the series that look read in the morning, and do not say when they were."""
    if not {"tmax", "tmin"} <= set(table) or len(table) < _FEWEST_DAYS:
        return
    is_open = table["date"].notna() & series.notna()
    if READ_AT in table:
        is_open &= table[READ_AT].isna()
    if "hourly_flag" in table:  # geosolar made these days from hours
        return
    rows = table.loc[is_open, ["date", "tmax", "tmin"]].assign(station=series)
    rows = rows.groupby("station", sort=False, observed=True).tail(_MOST_DAYS)
    if len(rows) < _FEWEST_DAYS:
        return

    suspects = read_in_the_morning(rows)
    # Among many stations of one network, a few look so by chance.
    if len(suspects) > _BY_CHANCE * rows["station"].nunique():
        warn(
            f"The thermometers at {some(suspects)} look read in the morning, which files each Tmax "
            f"a day late and nearly doubles the error. If so, give the hour, as in "
            f"{argument('read_at', 9)}; for calendar days, give {argument('read_at', 24)}."
        )


@cache
def _weights() -> pd.Series:
    return pd.Series(json.loads(bundled.MORNING.read_text(encoding="utf-8")))
