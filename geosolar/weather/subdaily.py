"""A station's readings, at any regular step, to days on the readings' own clock.

A day is complete by the rules of `hourly`: 22 hours for extremes and means, all 24 for rain, and
98% of the day's Ra for radiation. An incomplete day is missing, never a low total.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn
from geosolar.models.days import PLAUSIBLE
from geosolar.physics import sun
from geosolar.weather.hourly import HOURS_NEEDED, SHARE_OF_RA_NEEDED

HOUR, DAY = 3600, 86_400
#: Spot readings further apart than this miss the day's extremes and the course of the sun.
_LONGEST_SPOT_STEP = 3 * HOUR
#: 2,000 W m⁻² in MJ m⁻² a day. More is a fault, or a code for no reading.
_BRIGHTEST = 172.8
#: Each extreme, and the columns that can give it, best first.
_EXTREMES = {
    "tmax": ("tmax", "tair", "tmean"),
    "tmin": ("tmin", "tair", "tmean"),
    "rhmax": ("rhmax", "rh"),
    "rhmin": ("rhmin", "rh"),
}
_MEANS = {
    "tmean": ("tmean", "tair"),
    "rh": ("rh",),
    "tdew": ("tdew",),
    "wind": ("wind",),
    "ea": ("ea",),
}
_TOTALS = ("rain", "sunshine", "rs")
_OF_THE_INTERVAL = (*_EXTREMES, *_TOTALS)


@dataclass
class Readings:
    """One station's rows, in standard units. `stamps` counts seconds since 1970, local time."""

    name: str
    stamps: Array
    columns: dict[str, Array]
    place: dict[str, Any]
    #: A stamp ends its interval, so that the reading at midnight closes the day before.
    stamps_end: bool
    #: `rs` is a rate, in MJ m⁻² a day, rather than the MJ m⁻² of the interval.
    rs_is_rate: bool = False


def to_days(readings: Readings) -> pd.DataFrame:
    """A row for each day that has any value, with `date` and the daily table's columns."""
    rows = _in_order(readings)
    stamps = rows.index.to_numpy()
    day = (stamps - readings.stamps_end) // DAY
    seconds = _durations(stamps, day)
    if np.median(seconds) > _LONGEST_SPOT_STEP:
        rows = _without_spot_readings(rows, readings)
    for name in rows:
        low, high = PLAUSIBLE.get("tmax" if name in ("tair", "tmean") else name, (-np.inf, np.inf))
        if name in _TOTALS and not (name == "rs" and readings.rs_is_rate):
            rows[name] = _amounts(rows[name], seconds, readings.name)
        rows[name] = rows[name].where(rows[name].between(low, high))

    if "rs" in rows:
        rate = rows["rs"] if readings.rs_is_rate else rows["rs"] * DAY / seconds
        rows["rs"] = rows["rs"].mask(rate > _BRIGHTEST)

    covered = rows.notna().mul(seconds, axis=0).groupby(day).sum()
    enough = covered >= HOURS_NEEDED * HOUR
    whole = covered >= DAY - pd.Series(seconds).groupby(day).min().to_numpy()[:, None] / 2
    days = pd.DataFrame(index=covered.index)
    for name in (*_EXTREMES, *_MEANS):
        source = source_of(name, rows)
        if source is None:
            continue
        if name in _EXTREMES:
            values = rows[source].groupby(day).agg("max" if name.endswith("max") else "min")
        else:
            values = ((rows[source] * seconds).groupby(day).sum() / covered[source]).round(2)
        days[name] = values.where(enough[source])
    if "rain" in rows:
        days["rain"] = rows["rain"].groupby(day).sum().round(2).where(whole["rain"])
    if "rs" in rows and readings.rs_is_rate:
        rows["rs"] *= seconds / DAY
    for name in filter(rows.__contains__, ("rs", "sunshine")):
        light = rows[name].clip(lower=0)  # at night the sensor is blank or slightly negative
        seen = _share_of_ra(light, day, seconds, readings) >= SHARE_OF_RA_NEEDED
        days[name] = light.groupby(day).sum().round(4).where(seen | whole[name])

    days = days.dropna(how="all")
    days.insert(0, "date", days.index.to_numpy().astype("datetime64[D]"))
    return days.reset_index(drop=True)


def source_of(name: str, columns: Any) -> str | None:
    """Which of the readings' `columns` gives a daily column."""
    candidates = (_EXTREMES | _MEANS).get(name, (name,))
    return next((candidate for candidate in candidates if candidate in columns), None)


def _in_order(readings: Readings) -> pd.DataFrame:
    """A row a stamp, in order of time. Of repeated stamps, the first that has a value counts."""
    rows = pd.DataFrame(readings.columns, index=readings.stamps)
    groups = rows.groupby(level=0)
    differs = (groups.max() > groups.min()).any(axis=1)
    if differs.any():
        first = np.datetime64(int(differs.idxmax()), "s").astype("datetime64[m]")
        problem = (
            f"{readings.name}: {counted(int(differs.sum()), 'time')} with two different readings, "
            f"from {first}"
        )
        if differs.mean() > 0.5:
            raise InputError(
                f"{problem}. If a column tells stations apart, name it with "
                f"{argument('columns', {'station': 'HEADER'})}; if the times lack AM and PM or "
                "minutes, add them."
            )
        warn(f"{problem}; kept the first.")
    return groups.first()


def _durations(stamps: Array, day: Array) -> Array:
    """The seconds that each reading stands for: since the one before, or one step after a gap.

    A logger's step may be changed, so a steady day has its own, of up to an hour.
    """
    if len(stamps) < 2:
        return np.ones(len(stamps))
    gaps = np.diff(stamps, prepend=np.nan)
    usual = np.nanmedian(gaps)
    step = pd.Series(gaps).groupby(day).transform("median").to_numpy()
    # Records that were lost here and there are no change of step.
    is_steady = pd.Series(gaps == step).groupby(day).transform("mean").to_numpy() > 0.9
    step = np.where(is_steady & (step <= max(usual, HOUR)), step, usual)
    return np.where(gaps < 1.5 * step, gaps, step)


def _without_spot_readings(rows: pd.DataFrame, readings: Readings) -> pd.DataFrame:
    spot = [n for n in rows if n not in _OF_THE_INTERVAL or (n == "rs" and readings.rs_is_rate)]
    if len(spot) == rows.shape[1]:
        raise InputError(
            f"{readings.name}: its readings are over 3 hours apart, too few to give a day's "
            "extremes or means. Export a shorter step, or one row a day."
        )
    if spot:
        warn(f"{readings.name}: left out {some(spot)}, as the readings are over 3 hours apart.")
    return rows.drop(columns=spot)


def _amounts(values: pd.Series, seconds: Array, file: str) -> pd.Series:
    """What each interval added, also where the column is a running total."""
    known = values.dropna()
    before = known.shift()
    rise = (known - before).round(6)
    # One tip of a gauge, or an interval full of sunshine, can truly repeat. More does not.
    most = {"rain": 0.6, "sunshine": 1.01 * seconds.max() / HOUR}.get(str(values.name), 0.05)
    after_much = rise[before > most]
    held, fell = (after_much == 0).sum(), (after_much < 0).sum()
    if held < 5 or held < 3 * fell or held < 0.3 * len(after_much):
        return values
    if values.name != "rain" and (after_much > 0).sum() <= fell:  # a total of light grows daily
        return values

    resets = known.index[rise < 0].to_numpy()
    follows = np.diff(known.index, prepend=np.nan) < 1.5 * seconds[values.notna()]
    if len(set(resets[follows[rise < 0]] % DAY // HOUR)) > 1:
        warn(
            f"{file}: left out {values.name}, which looks like a running total that restarts at "
            "no fixed hour. Export the amount of each interval."
        )
        return values * np.nan
    warn(f"{file}: {values.name} is taken as a running total, so its rises are added up.")
    added = rise.mask(rise < 0, known).where(follows)
    return added.mask(known == 0, 0).reindex(values.index)


def _share_of_ra(light: pd.Series, day: Array, seconds: Array, readings: Readings) -> pd.Series:
    """For each day, the share of its Ra that fell in the intervals that have a value."""
    days, row_day = np.unique(day, return_inverse=True)
    starts = light.index.to_numpy() - day * DAY - (seconds if readings.stamps_end else 0)
    ra = _hourly_ra(days, readings.place)
    if not {"latitude", "longitude"} <= readings.place.keys():
        # The station's own readings show where its days are longer than the equator's.
        usual = light.groupby(np.clip(starts // HOUR, 0, 23).astype(int)).mean()
        usual = usual.reindex(range(24)).fillna(0).to_numpy()
        ra = np.maximum(ra, usual / max(usual.max(), 1e-9) * ra.max())
    so_far = np.cumsum(ra, axis=1) - ra

    def until(moments: Array) -> Array:
        hours = np.clip(moments / HOUR, 0, 24 - 1e-9)
        hour = hours.astype(int)
        return np.asarray(so_far[row_day, hour] + ra[row_day, hour] * (hours - hour))

    seen = (until(starts + seconds) - until(starts)) * light.notna()
    return seen.groupby(day).sum() / np.maximum(ra.sum(axis=1), 1e-9)


def _hourly_ra(days: Array, place: dict[str, Any]) -> Array:
    """Ra as days × 24, in the zone round(longitude/15); without a place, that of the equator."""
    dates = days.astype("datetime64[D]")
    doy = (dates - dates.astype("datetime64[Y]")).astype(int) + 1
    longitude = place.get("longitude", 0.0)
    noon = np.asarray(sun.solar_noon(longitude, doy) + round(longitude / 15))
    return sun.hourly_extraterrestrial(place.get("latitude", 0.0), doy, noon)
