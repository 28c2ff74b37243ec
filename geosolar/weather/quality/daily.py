"""Faults that show in a day or a few: the papers' filters, stuck values and spikes."""

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.weather.limits import Limits


def run_lengths(days: Days, *columns: Array) -> Array:
    """For each row, the number of days running with its values. Rows are sorted by date."""
    changes = np.diff(days.series, prepend=-1) != 0
    changes |= np.diff(days.day, prepend=0) > 3
    for values in columns:
        changes |= np.diff(values.astype(float), prepend=np.nan) != 0
    run = np.cumsum(changes) - 1
    return np.bincount(run)[run]


def radiation_faults(days: Days, rs: Array, limits: Limits) -> dict[str, Array]:
    return {
        "polar_night": days.ra < 0.1,
        "rs_above_ra": rs > days.ra,
        "rs_too_high": rs > limits.max_clearness * days.ra,
        "rs_too_low": rs < limits.min_clearness * days.ra,
        "rs_stuck": (run_lengths(days, days.rs) >= limits.stuck_days) & (rs > 1),
    }


def impossible_temperatures(days: Days) -> dict[str, Array]:
    """The reasons why a day's range of temperature cannot be computed."""
    tmax, tmin = days.raw("tmax"), days.raw("tmin")
    return {
        "kelvin": (np.abs(tmax - 260) < 90) | (np.abs(tmin - 260) < 90),
        "temperature_out_of_range": (np.isnan(days.tmax) & ~np.isnan(tmax))
        | (np.isnan(days.tmin) & ~np.isnan(tmin)),
        "tmax_below_tmin": tmax < tmin,
    }


def temperature_faults(days: Days, limits: Limits) -> dict[str, Array]:
    spike = np.zeros(len(days), dtype=bool)
    stuck = run_lengths(days, days.tmax, days.tmin) >= limits.stuck_days
    for values in (days.tmax, days.tmin):
        before, after = values - days.shifted(values, -1), values - days.shifted(values, 1)
        spike |= (before * after > 0) & (np.minimum(abs(before), abs(after)) > limits.spike)
        # In a steady climate one of the two, read in whole degrees, can repeat for a week.
        stuck |= run_lengths(days, values) >= 3 * limits.stuck_days
    return impossible_temperatures(days) | {
        "tmax_equals_tmin": days.dt == 0,
        "temperature_stuck": stuck,
        "temperature_spike": spike,
    }


def impossible_sunshine(days: Days) -> Array:
    return np.asarray(~np.isnan(days.raw("sunshine")) & np.isnan(days.s) & (days.daylength > 0))
