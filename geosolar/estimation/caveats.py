"""Inputs on which an estimate is worse than its method's score, and what is done about them."""

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.auto.methods import Input
from geosolar.estimation.sites import AtSites
from geosolar.feedback import some, warn
from geosolar.weather.origin import MODELLED, WEATHER_ORIGIN

#: The flag of a day whose temperatures are a reanalysis's or another grid's.
MODELLED_WEATHER = "modelled_weather"
#: The factor on its interval; see docs/accuracy.md.
WIDER_IF_MODELLED = 1.35
#: A record between these lengths, in days, is read against its own mean range as a whole.
_A_SEASON, _TWO_YEARS = 90, 730


def widen_if_modelled(work: AtSites, table: pd.DataFrame) -> None:
    """A grid cell's range of temperature tells less of the sky than a station's does."""
    if WEATHER_ORIGIN in table:
        modelled: Array = table[WEATHER_ORIGIN].isin([MODELLED]).to_numpy() & np.isfinite(
            work.days.dt
        )
        work.estimates.values[modelled, 1:] *= WIDER_IF_MODELLED
        work.noted[MODELLED_WEATHER] = modelled


def short_record_days(work: AtSites) -> Array:
    """For each site, how many of its days the series method estimated from a short record."""
    estimates = work.estimates
    from_series = [Input.SERIES in method.inputs for method in estimates.methods]
    in_series = np.array([*from_series, False])[estimates.method_index]
    lengths = np.bincount(
        work.days.series[in_series], minlength=work.days.series.max(initial=0) + 1
    )
    length_of_row = lengths[work.days.series]
    short = in_series & (length_of_row >= _A_SEASON) & (length_of_row < _TWO_YEARS)
    return np.bincount(work.site[short], minlength=len(work.sites))


def report_short_records(short_days: Array, sites: pd.DataFrame, rows: int) -> None:
    """The series method takes a short record's cloudy year for the nature of the site."""
    # In a long table of many stations, a few short ones are no sign of work done year by year.
    if short_days.sum() > rows / 2:
        stations = sites["station"][short_days > 0].unique()
        warn(
            f"The record at {some(stations, 3)} is under two years. Years that are estimated apart "
            "keep under half of their real differences: to compare them, estimate all in one run, "
            f"or use {argument('model', 'bc')}."
        )
