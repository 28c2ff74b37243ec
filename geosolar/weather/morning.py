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
_LAGS = (
    *(("tmax", "tmin", lag) for lag in range(-2, 4)),
    *((name, name, lag) for name in ("tmax", "tmin") for lag in (1, 2)),
)
#: Departures are from the mean of so many days to either side.
_REACHES = (15, 2)
FEWEST_DAYS_TO_TELL = 200
#: A year or two tell enough, so only so many rows of a series are looked at.
_MOST_DAYS = 730
#: Without this much likeness between one night and the next, no lag can be seen.
_LEAST_PERSISTENCE = 0.15
_BY_CHANCE = 0.05  # share of the stations


def statistics(table: pd.DataFrame) -> pd.DataFrame:
    """For each `station` with enough days: its correlations, and the sizes of its variations."""
    days = Days.from_table(table)
    columns = {}
    for reach in _REACHES:
        departures = {name: _departures(days, name, reach) for name in ("tmax", "tmin")}
        for first, second, lag in _LAGS:
            later = days.shifted(departures[second], lag)
            columns[f"{first} {second} {lag} {reach}"] = _correlations(
                days, departures[first], later
            )

    by_station = pd.DataFrame({"tmax": days.tmax, "tmin": days.tmin, "dt": days.dt}).groupby(
        days.series
    )
    mean_range, spread = by_station["dt"].mean().clip(lower=0.1), by_station.std().clip(lower=0.1)
    found = pd.DataFrame(columns).assign(
        spread_ratio=np.log(spread["tmax"] / spread["tmin"]),
        mean_range=np.log(mean_range),
        range_spread=spread["dt"] / mean_range,
    )
    found = found.set_axis(table["station"].unique()).dropna()
    return found[found[f"tmin tmin 1 {_REACHES[0]}"] > _LEAST_PERSISTENCE]


def _departures(days: Days, name: str, reach: int) -> Array:
    total, count = days.window(getattr(days, name), reach)
    return getattr(days, name) - total / np.maximum(count, 1)


def _correlations(days: Days, first: Array, second: Array) -> Array:
    """One for each series, of values whose mean is zero."""
    both = np.isfinite(first + second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    count, product, first_square, second_square = (
        np.bincount(days.series, values) for values in (both, first * second, first**2, second**2)
    )
    size = np.sqrt(first_square * second_square)
    return product / np.where((count >= FEWEST_DAYS_TO_TELL) & (size > 1e-9), size, np.nan)


def terms(standardised: Array) -> Array:
    """A constant, each statistic, and the product of each pair: climates differ in their signs."""
    first, second = np.triu_indices(standardised.shape[1])
    products = standardised[:, first] * standardised[:, second] / 2
    return np.column_stack([np.ones(len(standardised)), standardised, products])


def read_in_the_morning(table: pd.DataFrame) -> list[str]:
    """The stations that look so. `table` has one row for each station and date."""
    found, fitted = statistics(table), _fitted()
    standardised = (found.to_numpy() - fitted["centre"]) / fitted["scale"]
    # Of weather unlike any that was learned from, nothing can be said.
    is_familiar = ((standardised >= fitted["low"]) & (standardised <= fitted["high"])).all(axis=1)
    return list(found.index[is_familiar & (terms(standardised) @ fitted["weights"] > 0)])


def report_morning_readings(table: pd.DataFrame, series: pd.Series) -> None:
    """Warn of the series that look read in the morning, and do not say when they were."""
    if not {"tmax", "tmin"} <= set(table) or len(table) < FEWEST_DAYS_TO_TELL:
        return
    is_open = table["date"].notna() & series.notna()
    if READ_AT in table:
        is_open &= table[READ_AT].isna()
    if "hourly_flag" in table:  # geosolar made these days from hours
        return
    if is_open.sum() < FEWEST_DAYS_TO_TELL:
        return
    rows_of = series.groupby(series.where(is_open), sort=False).indices
    latest = np.sort(np.concatenate([own[-_MOST_DAYS:] for own in rows_of.values()]))
    rows = table.iloc[latest][["date", "tmax", "tmin"]].assign(station=series.iloc[latest].array)

    suspects = read_in_the_morning(rows)
    # Among many stations of one network, a few look so by chance.
    if len(suspects) > _BY_CHANCE * rows["station"].nunique():
        warn(
            f"The thermometers at {some(suspects)} look read in the morning, which files each Tmax "
            f"a day late and adds half to the error. If so, give the hour, as in "
            f"{argument('read_at', 9)}. If Tmax is already under the date on which it occurred, "
            f"give {argument('read_at', 24)}."
        )


def is_morning_rain(days: Days) -> Array:
    """The rows whose rain was read between three and noon, local solar time."""
    # Rounded, so that a local hour that was turned to UTC comes back on its side of noon.
    local_hour = ((days.rain_utc + days.longitude / 15) % 24).round(4)
    return (local_hour > 3) & (local_hour <= 12)


def calendar_rain(days: Days) -> Array:
    """Rain read in the morning fell mostly on the day before, so it is moved there."""
    if np.isnan(days.rain_utc).all() or not (morning := is_morning_rain(days)).any():
        return days.rain
    next_morning = days.shifted(np.where(morning, days.rain, np.nan), 1)
    return np.where(morning, next_morning, days.rain)


@cache
def _fitted() -> dict[str, Array]:
    stored = json.loads(bundled.MORNING.read_text(encoding="utf-8"))
    return {name: np.array(values) for name, values in stored.items()}
