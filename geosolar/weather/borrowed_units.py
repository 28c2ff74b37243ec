"""Whether a unit that was given for no input in particular suits a network or a satellite.

Each station's column is read both ways: in that unit, and as if it were in the standard one. A
level of each reading is held against the level to expect, and the nearer one wins.

| Quantity    | Level                  | Expected                                            |
|-------------|------------------------|-----------------------------------------------------|
| Temperature | Mean                   | The site's on those dates; else 20 °C in the tropics |
| Radiation   | Upper decile of Rs/Ra  | 0.65                                                |
| Rain        | Mean of the wet days   | The site's on those dates; else 7 mm                |
| Wind        | Mean                   | The site's on those dates; else 2.5 m/s             |
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar import physics
from geosolar.weather import units
from geosolar.weather.account import BY_OPTION
from geosolar.weather.reading import Gathered

#: The columns that can speak for each option, best first.
_COLUMNS = {
    "temp_unit": ("tmax", "tmin", "tmean", "tdew"),
    "rs_unit": ("rs",),
    "rain_unit": ("rain",),
    "wind_unit": ("wind",),
}
_USUAL = {"rs": 0.65, "rain": 7.0, "wind": 2.5}
_TROPICAL_CELSIUS, _TROPICS = 20.0, 23.5
#: A level is implausible beyond this factor, or this many degrees, from the expected one.
_FACTOR = {"rs": 2.0, "rain": 4.0, "wind": 2.5}
_DEGREES = 15.0
_FEWEST_WET_DAYS = 5
#: MJ m⁻² d⁻¹: Ra where no latitude is known, and the least at which Rs/Ra means anything.
_USUAL_RA, _LEAST_RA = 30.0, 2.0


@dataclass(frozen=True)
class Verdict:
    """On a unit that some column took from an option."""

    column: str
    unit: str
    suits: bool
    #: The stations whose values leave doubt of that, or speak against it.
    doubted: list[str]


def judge(option: str, other: Gathered, site: pd.DataFrame, is_spare: bool) -> Verdict | None:
    """None if no column of the `other` input took its unit from the `option`.

    An option that `is_spare`, as the site had no use for it, is believed unless it is implausible.
    """
    taken = _taken_by(option, other)
    if taken is None:
        return None
    column, unit, files = taken
    rows = other.table[other.file.isin(files).to_numpy()]
    is_temperature = column in units.TEMPERATURES
    if rows[column].isna().all():  # among readings, an impossible temperature is blanked
        return Verdict(column, unit, suits=not is_temperature, doubted=[])

    expected = _expected(column, rows, site)
    in_unit = _misfit(column, rows[column], rows, site, expected)
    as_written = units.as_written(column, rows[column], unit)
    in_standard = _misfit(column, as_written, rows, site, expected)

    if unit == units.standard(column):  # it converts nothing, but silences the readers' doubts
        against = (in_unit > 1) & (not is_spare)
        return Verdict(column, unit, suits=not against.mean() > 0.5, doubted=[])

    against = in_standard < in_unit
    if is_spare:
        against &= in_unit > 1
    if against.mean() > 0.5:
        return Verdict(column, unit, suits=False, doubted=[])
    either_way = (in_standard < 1) & (not is_spare)
    return Verdict(column, unit, suits=True, doubted=list(against.index[against | either_way]))


def _taken_by(option: str, other: Gathered) -> tuple[str, str, list[str]] | None:
    """A column whose unit the `option` gave, that unit, and the files in which it did."""
    for column in filter(other.table.__contains__, _COLUMNS[option]):
        unit_in = {
            file: account.sources[column].unit
            for file, account in other.settings.accounts.items()
            if column in account.sources and account.sources[column].unit_from == BY_OPTION
        }
        if unit_in:
            return column, next(iter(unit_in.values())), list(unit_in)
    return None


def _expected(column: str, rows: pd.DataFrame, site: pd.DataFrame) -> float:
    """The level that the `rows` should have, or NaN if nothing tells."""
    if column != "rs" and column in site:
        own = site[column][site["date"].isin(rows["date"])].dropna()
        if column == "rain":
            own = own[own > 0]
        if len(own) >= (_FEWEST_WET_DAYS if column == "rain" else 1):
            return float(own.mean())
    if column in _USUAL:
        return _USUAL[column]
    return _TROPICAL_CELSIUS if _latitudes(rows, site).abs().max() < _TROPICS else np.nan


def _misfit(
    column: str, values: pd.Series, rows: pd.DataFrame, site: pd.DataFrame, expected: float
) -> pd.Series:
    """For each station, how far its level is from the `expected` one. Over 1 is implausible."""
    stations = rows["station"].astype(str)
    if column in units.TEMPERATURES:
        level = values.groupby(stations).mean().dropna()
        return (level - expected).abs() / _DEGREES

    positive = values.where(values > 0)
    if column == "rs":
        day = rows["date"].dt.day_of_year.fillna(1).to_numpy(int)
        ra = physics.extraterrestrial(_latitudes(rows, site).to_numpy(float), day)
        ra = pd.Series(ra, rows.index).fillna(_USUAL_RA)
        level = (positive / ra.where(ra > _LEAST_RA)).groupby(stations).quantile(0.9)
    else:
        level = positive.groupby(stations).mean()
    return np.log(level.dropna() / max(expected, 0.1)).abs() / np.log(_FACTOR[column])


def _latitudes(rows: pd.DataFrame, site: pd.DataFrame) -> pd.Series:
    """Each row's own, else the site's, else NaN."""
    own, of_site = (t.reindex(columns=["latitude"])["latitude"].astype(float) for t in (rows, site))
    return own.fillna(of_site.mean())
