"""What the site network sees of a day. Nothing here comes from measured radiation.

The order of the features is part of the stored format: add to it only with a new format.
"""

from collections.abc import Collection, Iterator

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days

HUMIDITIES = ("rh", "rhmax", "rhmin", "tdew")
#: No feature looks further from its day, but for the site's mean range.
REACH = 16
_SMALLEST_RANGE = 0.5  # °C, under the logarithm
_PRIOR_DAYS = 3  # the map counts as this many days of the site's own range
_DAYS_FOR_SEASONS = 120
_SEASON_SHRINKAGE = np.diag([0.0, 5, 5, 10, 10])

_COUNTS = {"temperature": 25, "rain": 6, "rh": 5, "rhmax": 2, "rhmin": 3, "tdew": 2}
#: The input column on which each feature depends.
SOURCES = np.repeat(list(_COUNTS), list(_COUNTS.values()))


def _log_range(days: Days) -> Array:
    return np.asarray(np.log(np.maximum(days.dt, _SMALLEST_RANGE)))


def _waves(doy: Array) -> Array:
    angle = 2 * np.pi * np.arange(367) / 365.25
    waves = [np.ones(367), np.cos(angle), np.sin(angle), np.cos(2 * angle), np.sin(2 * angle)]
    return np.column_stack(waves)[doy]


def station_ranges(days: Days, stations: int) -> Array:
    """Each station's geometric mean ΔT, and the two yearly harmonics of ln ΔT about it."""
    ranges, log_range = np.full((stations, 5), np.nan), _log_range(days)
    starts = np.searchsorted(days.series, np.arange(stations + 1))
    for station in range(stations):
        rows = np.arange(starts[station], starts[station + 1])
        rows = rows[np.isfinite(log_range[rows])]
        if len(rows) >= _DAYS_FOR_SEASONS:
            waves = _waves(days.doy[rows])
            normal = waves.T @ waves + _SEASON_SHRINKAGE
            ranges[station] = np.linalg.solve(normal, waves.T @ log_range[rows])
    ranges[:, 0] = np.exp(ranges[:, 0])
    return ranges


def departures(days: Days, ranges: Array) -> Array:
    """ln ΔT minus what the maps expect for the place and season. `ranges` has a row a day."""
    season = np.einsum("ij,ij->i", ranges[:, 1:], _waves(days.doy)[:, 1:])
    return np.asarray(_log_range(days) - np.log(ranges[:, 0]) - season)


def site_totals(days: Days, ranges: Array, sites: int = 0) -> Array:
    """Sum and count of each site's departures. Those of parts of a series add up."""
    departure = departures(days, ranges)
    known = np.isfinite(departure)
    weights = (np.where(known, departure, 0), known)
    return np.stack([np.bincount(days.series, weight, sites) for weight in weights])


def calendar_rain(days: Days) -> Array:
    """Rain read in the morning fell mostly on the day before, so it is moved there."""
    morning = (days.rain_utc + days.longitude / 15) % 24 <= 12
    morning &= (days.rain_utc + days.longitude / 15) % 24 > 3
    return np.where(morning, days.shifted(days.rain, 1), days.rain) if morning.any() else days.rain


def site_features(days: Days, ranges: Array, totals: Array | None = None) -> Array:
    """Days × features. `totals` stands in for `site_totals` where `days` is part of a series."""
    features = np.full((len(SOURCES), len(days)), np.nan, dtype=np.float32)
    totals = site_totals(days, ranges) if totals is None else totals
    columns = {"rain": calendar_rain(days)} | {name: getattr(days, name) for name in HUMIDITIES}
    for i, feature in enumerate(_of_temperature(days, ranges, totals)):
        features[i] = feature
    for name, values in columns.items():
        if np.isfinite(values).any():
            for row, feature in zip(
                np.flatnonzero(name == SOURCES), _of_other(days, name, values), strict=True
            ):
                features[row] = np.where(np.isnan(values), np.nan, feature)
    return np.ascontiguousarray(features.T)


def _mean(days: Days, values: Array, reach: int) -> Array:
    total, count = days.window(values, reach)
    return np.asarray(total / np.maximum(count, 1))


def _present(values: Array) -> Array:
    return np.where(np.isnan(values), np.nan, 1)


def _of_temperature(days: Days, ranges: Array, totals: Array) -> Iterator[Array]:
    departure = departures(days, ranges)
    # A day whose range cannot be trusted lends its temperatures to no other.
    tmax, tmin = (np.where(np.isnan(departure), np.nan, t) for t in (days.tmax, days.tmin))
    for step in (-1, 1):
        yield _present(days.shifted(tmin, step))
        yield days.shifted(tmin, step) - tmin
        yield days.shifted(tmax, step) - tmax
    total, count = totals[:, days.series]
    site = total / (count + _PRIOR_DAYS)
    yield from (count / (count + 30), site, departure - site, _log_range(days), days.dt)
    yield from (np.log(ranges[:, 0]), _log_range(days) - departure - np.log(ranges[:, 0]))
    month, present = days.window(departure, 15)
    month = month / np.maximum(present, 1)
    yield from (present, month - site, _mean(days, departure, 3) - site)
    yield np.sqrt(np.maximum(_mean(days, departure**2, 15) - month**2, 1e-4))
    yield from (tmin, tmin - _mean(days, tmin, 15), tmax - _mean(days, tmax, 3))
    yield from (days.ra, *_waves(days.doy)[:, 1:3].T, days.latitude, days.longitude)


def _of_other(days: Days, name: str, values: Array) -> Iterator[Array]:
    yield _present(values)
    if name == "rain":
        amount = np.log1p(values)
        yield from (amount, np.minimum(values, 0.4), _mean(days, amount, 15))
        yield from (days.shifted(amount, step) for step in (-1, 1))
        return
    yield days.tmin - values if name == "tdew" else values
    if name in ("rh", "rhmin"):
        yield values - _mean(days, values, 15)
    if name == "rh":
        yield from (days.shifted(values, step) - values for step in (-1, 1))


def without(features: Array, inputs: Collection[str]) -> Array:
    """The features as they would be without some input columns."""
    hidden = np.isin(SOURCES, list(inputs))
    return np.where(hidden, np.nan, features) if hidden.any() else features


def present(features: Array) -> dict[str, Array]:
    """Which rows have an adjacent day, rain, and any humidity."""
    known = {name: ~np.isnan(features[:, np.argmax(name == SOURCES)]) for name in _COUNTS}
    return {
        "series": known["temperature"] | ~np.isnan(features[:, 3]),
        "rain": known["rain"],
        "humidity": np.any([known[name] for name in HUMIDITIES], axis=0),
    }
