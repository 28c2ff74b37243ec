"""Each station's fitted curve, on days like those that it was fitted to.

A station's coefficients are poorly determined: they trade off, and say nothing beyond the
station's own weather. Its curve on its own kind of day is well determined, so that is what a map
is fitted to, and what it is judged by.

A station s has 24 typical days d, a Latin hypercube sample [1]_. Each input takes the quantiles
at the shares p = (i + ½)/24, in a fixed shuffled order. With Φ the normal distribution function::

    dt = max(mean_range + range_sd·Φ⁻¹(p), 0.5)                                            (1)

`rs` is the station's own fit on those days, and `ra` their extraterrestrial radiation. Other
coefficients, `values`, are compared with it by::

    misfit_sd = (rs_sd − model(day_sd, values_s)) / size_s,    size_s = √(Σ_d ra_sd²)      (2)
    slopes_sd = −∂misfit_sd / ∂values_s                                                    (3)
    level_s = Σ_d ra_sd·misfit_sd / size_s                                                 (4)

So Σ_d misfit² is the mean square difference in Rs/Ra, and `level` the mean difference. Both weigh
a day by Ra², as a fit to Rs does. The slopes are taken by forward differences.

References
----------
.. [1] McKay, M. D., Beckman, R. J. and Conover, W. J. (1979). A comparison of three methods for
   selecting values of input variables in the analysis of output from a computer code.
   Technometrics 21, 239-245.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from geosolar.arrays import Array
from geosolar.calibration.domain import days_of_fits
from geosolar.calibration.fitting import fit
from geosolar.models import Days, Model
from geosolar.seasons import seasons_of

_DAYS = 24
_SHARES = (np.arange(_DAYS) + 0.5) / _DAYS
#: For a table that does not say: ΔT in °C, and its standard deviation as a share of it.
_USUAL_RANGE, _USUAL_SPREAD = 11.0, 0.28
#: Rs/Ra varies far less from place to place than ΔT does, so KT tells of ΔT.
_USUAL_CLEARNESS = 0.53
_STEP = 1e-6  # of a numerical derivative


@dataclass
class Curves:
    """Arrays are stations × days, unless they are said to be otherwise."""

    model: Model
    #: The typical days, one station after another.
    days: Days
    #: The station's own fit on them, in MJ m⁻² d⁻¹; NaN at a station without one.
    rs: Array
    #: Stations × coefficients of those fits.
    coefficients: Array

    @classmethod
    def of(cls, model: Model, table: pd.DataFrame, season: str) -> "Curves":
        """From rows of a calibration table that have a latitude and an altitude."""
        days = _typical_days(table, season)
        coefficients = table[model.columns].to_numpy(float)
        rs = model.evaluate(days, coefficients.repeat(_DAYS, axis=0).T)
        rs = np.where(days.ra > 0, rs, np.nan).reshape(-1, _DAYS)
        if model.family == "calendar":  # its curve is arbitrary in the months that it never saw
            month, doy = days.month.reshape(rs.shape), days.doy.reshape(rs.shape)
            rs[~days_of_fits(table, month, doy)] = np.nan
        return cls(model, days, rs, coefficients)

    def __len__(self) -> int:
        return len(self.rs)

    def take(self, stations: Array) -> "Curves":
        rows = (stations[:, None] * _DAYS + np.arange(_DAYS)).ravel()
        return Curves(
            self.model, self.days.take(rows), self.rs[stations], self.coefficients[stations]
        )

    @property
    def ra(self) -> Array:
        """0 on the days that do not count."""
        return np.where(np.isnan(self.rs), 0, self.days.ra.reshape(self.rs.shape))

    def pooled(self) -> Array:
        """The one set of coefficients that comes nearest to all the curves."""
        days = self.days.replace(rs=self.rs.ravel())
        return fit(self.model, days, np.zeros(len(days), dtype=int), 1).coefficients[0]

    def mean_square_error(self, coefficients: Array) -> Array:
        """For each station, of the Rs from its row of `coefficients` against its own curve."""
        rs = self.model.predict(self.days, coefficients.repeat(_DAYS, axis=0).T)
        own = np.clip(self.rs, 0, self.ra)
        squares = np.ma.masked_invalid((rs.reshape(own.shape) - own) ** 2)
        return squares.mean(axis=1).filled(np.nan)

    def misfit(self, values: Array) -> Array:
        """The station's curve minus that of `values`: stations × coefficients, in kriging space.

        It is scaled so that a station's squares add up to its mean square error in Rs/Ra, with
        each day weighted as in a fit to Rs.
        """
        with np.errstate(all="ignore"):
            coefficients = self.model.from_kriging_space(values).repeat(_DAYS, axis=0)
        rs = self.model.evaluate(self.days, coefficients.T).reshape(self.rs.shape)
        # A curve that has lost its value counts as dark.
        difference = np.where(np.isnan(self.rs), 0, self.rs - np.nan_to_num(rs))
        return difference / self._size

    def slopes(self, values: Array) -> Array:
        """Equation (3), as stations × days × coefficients."""
        here = self.misfit(values)
        steps = _STEP * np.eye(values.shape[1])
        return np.stack([(here - self.misfit(values + step)) / _STEP for step in steps], axis=-1)

    def level(self, scaled: Array) -> Array:
        """Equation (4): each station's mean of a `misfit` or of `slopes`, in Rs/Ra."""
        return np.einsum("sd,sd...->s...", self.ra / self._size, scaled)

    @property
    def _size(self) -> Array:
        return np.maximum(np.linalg.norm(self.ra, axis=1, keepdims=True), 1e-9)


def _typical_days(table: pd.DataFrame, season: str) -> Days:
    """Days through the season, with each input spread over its range.

    Inputs that share a stride go together: rain with ΔT, humidity with sunshine.
    """
    stations = len(table)
    latitude, altitude = table["latitude"].to_numpy(float), table["altitude"].to_numpy(float)
    mean_range, range_sd, tmin = _temperatures(table)

    def each_day(values: Array) -> Array:
        return values.repeat(_DAYS)

    def each_station(values: Array) -> Array:
        return np.tile(values, stations)

    def shuffled(stride: int) -> Array:
        return each_station(_SHARES[(stride * np.arange(_DAYS) + stride // 2) % _DAYS])

    year = pd.date_range("2001-01-01", "2001-12-31")
    dates = year[[season in seasons_of(month) for month in year.month]]
    dates = dates[(_SHARES * len(dates)).astype(int)]

    dt = np.maximum(each_day(mean_range) + each_day(range_sd) * ndtri(shuffled(7)), 0.5)
    lows = each_day(tmin) + 3 * ndtri(shuffled(5))
    columns = {
        "series": each_day(np.arange(stations)),
        "day": each_station(np.arange(_DAYS)),
        "doy": each_station(dates.day_of_year.to_numpy()),
        "month": each_station(dates.month.to_numpy()),
        "latitude": each_day(latitude),
        "longitude": each_day(table["longitude"].to_numpy(float)),
        "altitude": each_day(altitude),
        "tmin": lows,
        "tmax": lows + dt,
        "dt2": dt,
        "dt_month": each_day(mean_range),
        # The wettest days have the narrowest range: one day in three, and up to 35 mm.
        "rain": 360 * np.maximum(1 / 3 - shuffled(7), 0) ** 2,
        "s": shuffled(11),
        "rh": 90 - 40 * shuffled(11),
        "rhmax": 100 - 20 * shuffled(11),
        "rhmin": 75 - 50 * shuffled(11),
        "tdew": lows - 4 * shuffled(13),
        "wind": 4 * shuffled(13),
    }
    days = Days(columns)
    return days.replace(sunshine=days.s * days.daylength)


def _temperatures(table: pd.DataFrame) -> tuple[Array, Array, Array]:
    """Each station's mean ΔT, its standard deviation and the mean Tmin: as stored, or likely."""
    known = table.reindex(columns=["dt_mean", "dt_sd", "tmin_mean", "auto_range", "hs_kt"])
    known = known.astype(float)
    from_kt = ((_USUAL_CLEARNESS / known["hs_kt"]) ** 2).clip(4, 16)
    mean = known["dt_mean"].fillna(known["auto_range"]).fillna(from_kt).fillna(_USUAL_RANGE)
    spread = known["dt_sd"].fillna(_USUAL_SPREAD * mean)

    from_the_tropics = (table["latitude"].abs() - 10).clip(lower=0)
    likely_tmin = 23 - 0.5 * from_the_tropics - 0.0055 * table["altitude"]
    tmin = known["tmin_mean"].fillna(likely_tmin)
    return mean.to_numpy(float), spread.to_numpy(float), tmin.to_numpy(float)
