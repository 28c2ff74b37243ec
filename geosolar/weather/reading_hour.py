"""Thermometers that are read once a day, whose extremes may belong to the day before."""

import numpy as np
import pandas as pd

from geosolar.arrays import Array

#: The daily table's column: the local hour at which the past 24 hours were read.
READ_AT = "read_at"
#: Read up to this hour, a thermometer has not yet had the date's own extreme.
_BEFORE_ITS_TIME = {"tmax": 12.0, "tmin": 4.0}


def is_early(table: pd.DataFrame, column: str) -> Array:
    """The rows whose `tmax` or `tmin` was that of the day before. Hour 0 is taken as 24."""
    if READ_AT not in table:
        return np.zeros(len(table), dtype=bool)
    hour = table[READ_AT].to_numpy(float, na_value=np.nan)
    return np.asarray((hour > 0) & (hour <= _BEFORE_ITS_TIME[column]))


def on_calendar_days(table: pd.DataFrame, series: pd.Series) -> pd.DataFrame:
    """The same rows, each with the extremes of its own date, and `rain_utc` in place of `read_at`.

    An extreme is missing where the next date of its series has no reading.
    """
    if READ_AT not in table:
        return table
    result = table.drop(columns=READ_AT)

    number = series.factorize(use_na_sentinel=False)[0]
    dates = pd.MultiIndex.from_arrays([number, table["date"]])
    next_dates = pd.MultiIndex.from_arrays([number, table["date"] + pd.Timedelta(days=1)])
    for column in filter(table.__contains__, _BEFORE_ITS_TIME):
        early = is_early(table, column)
        filed = table[column].where(early).set_axis(dates)[~dates.duplicated()]
        result[column] = table[column].mask(early, filed.reindex(next_dates).to_numpy())

    if "longitude" in table:
        in_utc = ((table[READ_AT] - table["longitude"] / 15) % 24).round(6)
        result["rain_utc"] = table["rain_utc"].fillna(in_utc) if "rain_utc" in table else in_utc
    return result
