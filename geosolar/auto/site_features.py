"""What the site network sees of a day. Nothing here comes from measured radiation.

A stored network asks for its features by name. So a feature may be added, but the meaning of a
name must never change.

"Range" is ΔT = Tmax − Tmin. An "anomaly" of the range is a difference of natural logarithms.
"""

from collections.abc import Iterable

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.features import Features
from geosolar.auto.methods import HUMIDITIES, Input
from geosolar.auto.ranges import log_range, range_anomalies, totals_of, yearly_waves
from geosolar.models import Days
from geosolar.weather.morning import calendar_rain

#: The features that come from each column of the daily table.
BY_COLUMN = {
    "temperature": (
        *("has_yesterday", "yesterday_tmin_change", "yesterday_tmax_change"),
        *("has_tomorrow", "tomorrow_tmin_change", "tomorrow_tmax_change"),
        *("record_length", "site_range_anomaly", "day_range_anomaly", "log_range", "range"),
        *("log_mapped_range", "mapped_season", "days_in_month"),
        *("month_range_anomaly", "week_range_anomaly", "month_range_spread"),
        *("tmin", "tmin_month_anomaly", "tmax_week_anomaly"),
        *("ra", "season_cos", "season_sin", "latitude", "longitude"),
    ),
    "rain": (
        *("has_rain", "log_rain", "rain_trace", "month_log_rain"),
        *("yesterday_log_rain", "tomorrow_log_rain"),
    ),
    "rh": ("has_rh", "rh", "rh_month_anomaly", "yesterday_rh_change", "tomorrow_rh_change"),
    "rhmax": ("has_rhmax", "rhmax"),
    "rhmin": ("has_rhmin", "rhmin", "rhmin_month_anomaly"),
    "tdew": ("has_tdew", "tmin_above_tdew"),
    "wind": (*("has_wind", "wind_month_anomaly", "yesterday_wind_change", "tomorrow_wind_change"),),
}
NAMES = tuple(name for names in BY_COLUMN.values() for name in names)

_WEEK, _MONTH = 3, 15  # days to either side
#: No feature looks further from its day, but for the site's mean range.
REACH = _MONTH + 1
_ADJACENT_DAYS = {"yesterday": -1, "tomorrow": 1}
_PRIOR_DAYS = 3  # the map counts as this many days of the site's own range
_HALF_A_RECORD = 30  # days at which `record_length` is one half
_TRACE_MM = 0.4
_CALM = 0.5  # m/s, added under the logarithm


def site_features(days: Days, ranges: Array, totals: Array | None = None) -> Features:
    """The features of each day, but for those of the columns that no day has.

    `ranges` has a row a day, as in `ranges.range_anomalies`. `totals` stands in for
    `ranges.site_totals` where `days` is only part of each series.
    """
    by_name = _of_temperature(days, ranges, totals)

    for column in filter(days.has, ("rain", *HUMIDITIES, "wind")):
        values = calendar_rain(days) if column == "rain" else getattr(days, column)
        values = values.astype(np.float32)
        missing = np.isnan(values)
        if column in HUMIDITIES:
            made = _of_humidity(days, column, values)
        else:
            made = _of_rain(days, values) if column == "rain" else _of_wind(days, values)
        by_name |= {name: np.where(missing, np.nan, feature) for name, feature in made.items()}

    return Features(tuple(by_name), np.array(list(by_name.values()), dtype=np.float32).T)


def made_from(columns: Iterable[str]) -> list[str]:
    """The names of the features that these columns of the daily table give."""
    return [name for column in columns for name in BY_COLUMN[column]]


def inputs_present(features: Features) -> dict[Input, Array]:
    """The rows that have each input of a method."""
    in_a_series = features.has("has_yesterday") | features.has("has_tomorrow")
    return {
        Input.DAY: ~in_a_series,
        Input.SERIES: in_a_series,
        Input.RAIN: features.has("has_rain"),
        Input.HUMIDITY: np.any([features.has(f"has_{name}") for name in HUMIDITIES], axis=0),
        Input.WIND: features.has("has_wind"),
    }


def _of_temperature(days: Days, ranges: Array, totals: Array | None) -> dict[str, Array]:
    """Features by name, each with a value a day. The arguments are those of `site_features`."""
    anomaly = range_anomalies(days, ranges)
    if totals is None:
        totals = totals_of(days, anomaly)
    # A day whose range cannot be trusted lends its temperatures to no other.
    tmax, tmin = days.tmax.astype(np.float32), days.tmin.astype(np.float32)
    tmax[np.isnan(anomaly)] = tmin[np.isnan(anomaly)] = np.nan

    features = {}
    for day, step in _ADJACENT_DAYS.items():
        other_tmin = days.shifted(tmin, step)
        features[f"has_{day}"] = _one_where_known(other_tmin)
        features[f"{day}_tmin_change"] = other_tmin - tmin
        features[f"{day}_tmax_change"] = days.shifted(tmax, step) - tmax

    anomaly_sum, record_days = totals
    site_anomaly = (anomaly_sum / (record_days + _PRIOR_DAYS)).astype(np.float32)[days.series]
    record_length = record_days / (record_days + _HALF_A_RECORD)

    month_sum, month_days = days.window(anomaly, _MONTH)
    month_anomaly = _mean(month_sum, month_days)
    month_variance = _mean_around(days, anomaly**2, _MONTH) - month_anomaly**2

    own_range, mapped_range = log_range(days, np.float32), np.log(ranges[:, 0], dtype=np.float32)
    waves = yearly_waves(np.arange(367)).astype(np.float32)
    return features | {
        "record_length": record_length[days.series],
        "site_range_anomaly": site_anomaly,
        "day_range_anomaly": anomaly - site_anomaly,
        "log_range": own_range,
        "range": days.dt,
        "log_mapped_range": mapped_range,
        "mapped_season": own_range - anomaly - mapped_range,
        "days_in_month": month_days,
        "month_range_anomaly": month_anomaly - site_anomaly,
        "week_range_anomaly": _mean_around(days, anomaly, _WEEK) - site_anomaly,
        "month_range_spread": np.sqrt(np.maximum(month_variance, 1e-4)),
        "tmin": tmin,
        "tmin_month_anomaly": tmin - _mean_around(days, tmin, _MONTH),
        "tmax_week_anomaly": tmax - _mean_around(days, tmax, _WEEK),
        "ra": days.ra,
        "season_cos": waves[:, 1].take(days.doy),
        "season_sin": waves[:, 2].take(days.doy),
        "latitude": days.latitude,
        "longitude": days.longitude,
    }


def _of_rain(days: Days, rain: Array) -> dict[str, Array]:
    """Features by name, from each calendar day's `rain` in mm."""
    amount = np.log1p(rain)
    features = {
        "has_rain": _one_where_known(rain),
        "log_rain": amount,
        "rain_trace": np.minimum(rain, _TRACE_MM),
        "month_log_rain": _mean_around(days, amount, _MONTH),
    }
    for day, step in _ADJACENT_DAYS.items():
        features[f"{day}_log_rain"] = days.shifted(amount, step)
    return features


def _of_humidity(days: Days, column: str, values: Array) -> dict[str, Array]:
    """Features by name, from each day's `values` of a `column`: °C for `tdew`, and else %."""
    features = {f"has_{column}": _one_where_known(values)}
    if column == "tdew":
        return features | {"tmin_above_tdew": days.tmin - values}

    features[column] = values
    if column in ("rh", "rhmin"):
        features[f"{column}_month_anomaly"] = values - _mean_around(days, values, _MONTH)
    if column == "rh":
        for day, step in _ADJACENT_DAYS.items():
            features[f"{day}_rh_change"] = days.shifted(values, step) - values
    return features


def _of_wind(days: Days, wind: Array) -> dict[str, Array]:
    """Only ratios, which hardly depend on the height of the anemometer."""
    logarithm = np.log(wind + _CALM)
    features = {
        "has_wind": _one_where_known(wind),
        "wind_month_anomaly": logarithm - _mean_around(days, logarithm, _MONTH),
    }
    for day, step in _ADJACENT_DAYS.items():
        features[f"{day}_wind_change"] = days.shifted(logarithm, step) - logarithm
    return features


def _mean_around(days: Days, values: Array, reach: int) -> Array:
    return _mean(*days.window(values, reach))


def _mean(total: Array, count: Array) -> Array:
    """0 where nothing was counted."""
    return total / (count + (count == 0))


def _one_where_known(values: Array) -> Array:
    return values * 0 + 1
