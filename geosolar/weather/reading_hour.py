"""Thermometers that are read once a day, whose extremes may belong to the day before."""

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.spatial.places import COORDINATES

#: The daily table's column: the local hour at which the past 24 hours were read.
READ_AT = "read_at"
#: Read up to this hour, a thermometer has not yet had the date's own extreme.
_BEFORE_ITS_TIME = {"tmax": 12.0, "tmin": 4.0}


def is_early(table: pd.DataFrame, column: str) -> Array:
    """The rows whose `tmax` or `tmin` was that of the day before. Hour 0 is taken as 24."""
    if READ_AT not in table:
        return np.zeros(len(table), dtype=bool)
    hour = table[READ_AT].to_numpy(float, na_value=np.nan)
    return (hour > 0) & (hour <= _BEFORE_ITS_TIME[column])


def on_calendar_days(table: pd.DataFrame, series: pd.Series) -> pd.DataFrame:
    """The same rows, each with the extremes of its own date, and `rain_utc` in place of `read_at`.

    An extreme is missing where the next date of its series has no reading, or several that differ.
    """
    if READ_AT not in table:
        return table
    result = table.drop(columns=READ_AT)

    number = _numbered(table, series)
    next_dates = pd.MultiIndex.from_arrays([number, table["date"] + pd.Timedelta(days=1)])
    for column in filter(table.__contains__, _BEFORE_ITS_TIME):
        early = is_early(table, column)
        readings = table[column].where(early).groupby([number, table["date"]])
        filed = readings.max().where(readings.max() == readings.min())
        result[column] = table[column].mask(early, filed.reindex(next_dates).to_numpy())

    if "longitude" in table:
        in_utc = ((table[READ_AT] - table["longitude"] / 15) % 24).round(6)
        result["rain_utc"] = table["rain_utc"].fillna(in_utc) if "rain_utc" in table else in_utc
    return result


def _numbered(table: pd.DataFrame, series: pd.Series) -> Array:
    """A number for each series, and for each place of one that is at several on one date."""
    keys = table.reindex(columns=["date", *COORDINATES]).assign(series=series.to_numpy())
    by_series = keys.groupby("series", dropna=False, observed=True).ngroup()
    by_place = keys.groupby(["series", *COORDINATES], dropna=False, observed=True).ngroup()
    places_that_day = by_place.groupby([by_series, keys["date"]]).transform("nunique")
    at_several = (places_that_day > 1).groupby(by_series).transform("any")
    return np.where(at_several, -1 - by_place, by_series)
