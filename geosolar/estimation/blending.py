"""Revising estimates by the site's sunshine, and by a satellite's series."""

import numpy as np
import pandas as pd

from geosolar.arguments import SATELLITE, argument
from geosolar.arrays import Array
from geosolar.auto import blends
from geosolar.auto.methods import Input, Method
from geosolar.errors import InputError
from geosolar.estimation.sites import AtSites
from geosolar.feedback import counted, some, warn
from geosolar.models import get_model
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.examination.stage import EVERYTHING, examine
from geosolar.weather.inputs import reading_for
from geosolar.weather.limits import Limits
from geosolar.weather.origin import ESTIMATED, ORIGIN
from geosolar.weather.table import fill_altitudes, require

#: NASA POWER's cells are one degree wide, so a place lies within this of its cell's centre.
_SATELLITE_KM = 80.0
_CLEAREST = 0.9  # Rs/Ra
#: The flag of a day whose satellite's value is not believed.
SATELLITE_DOUBTED = "satellite_doubted"


def is_sunshine_formula(method: Method | None) -> bool:
    return bool(method and method.formula and "sunshine" in get_model(method.formula).inputs)


def revise_by_sunshine(work: AtSites) -> None:
    """But for the days that a formula has already estimated from their sunshine."""
    fraction = work.days.s.copy()
    if np.isnan(fraction).all():
        return
    for method, rows in work.estimates.by_method(np.arange(len(fraction))):
        if is_sunshine_formula(method):
            fraction[rows] = np.nan

    sites = work.sites.copy()
    if sites["longitude"].notna().any():
        fill_altitudes(sites)
    altitude = np.nan_to_num(sites["altitude"].to_numpy(float))[work.site]
    parameters = blends.bundled_blend(Input.SUNSHINE).parameters_for(work.estimates.values)
    _revise(work, Input.SUNSHINE, blends.of_sunshine(parameters, fraction, altitude))


def revise_by_satellite(work: AtSites, satellite: DailyTable, limits: Limits) -> None:
    option, table = argument("satellite"), satellite.frame
    with reading_for(SATELLITE):
        require(table, ["date", "rs"], option)
    if ORIGIN in table and (table[ORIGIN] == ESTIMATED).any():
        raise InputError(
            f"{option} holds geosolar's own estimates, which are no second opinion. Give the "
            "product's file.",
            remedy={"satellite": ...},
        )
    series = satellite.series.fillna("")
    index = pd.MultiIndex.from_arrays(
        [series, table["date"].to_numpy().astype("datetime64[D]").astype(int)]
    )
    rs = pd.Series(table["rs"].to_numpy(float), index)[~index.duplicated()]

    of_site = _series_for(work.sites, table.assign(series=series).drop_duplicates("series"))
    wanted = pd.MultiIndex.from_arrays([of_site[work.site], work.days.day])
    ra = np.where(work.days.ra > 0, work.days.ra, np.nan)
    at_sites = rs.reindex(wanted).to_numpy()
    clearness = at_sites / ra

    doubted = _doubted(work, at_sites, satellite, limits)
    work.noted[SATELLITE_DOUBTED] = doubted
    clearness[doubted] = np.nan

    impossible = (clearness <= 0) | (clearness > _CLEAREST)
    if impossible.any():
        warn(
            f"{option}: rs is zero or beyond a clear sky's on {counted(impossible.sum(), 'day')}, "
            "which go without it."
        )
    clearness[impossible] = np.nan
    if np.isnan(clearness).all() and not doubted.any():
        raise InputError(
            f"{option} has no rs on any of the weather's dates: it runs from "
            f"{table['date'].min():%Y-%m-%d} to {table['date'].max():%Y-%m-%d}. Give that period.",
            remedy={"satellite": ...},
        )
    parameters = blends.bundled_blend(Input.SATELLITE).parameters
    _revise(work, Input.SATELLITE, blends.of_satellite(parameters, clearness))


def _doubted(work: AtSites, rs: Array, satellite: DailyTable, limits: Limits) -> Array:
    """The rows on which the satellite's `rs` fails the examination at the site, which is told."""
    passed_over = satellite.trusted | (EVERYTHING - {"rs"})
    # Zeros are told apart, day by day.
    days, dated = work.days.replace(rs=np.where(rs > 0, rs, np.nan)), ~work.refused["missing_date"]
    findings = examine(days, work.series_names(), passed_over, limits, dated)
    findings.report(SATELLITE)

    doubted = np.zeros(len(days), dtype=bool)
    for doubt in findings.doubts:
        doubted[doubt.rows] = True
    return np.isin(days.slot, days.slot[doubted]) if findings.doubts else doubted  # with any copies


def _series_for(sites: pd.DataFrame, offered: pd.DataFrame) -> Array:
    """For each site, the satellite series nearest to it; or, without places, that of its code."""
    option = argument("satellite")
    offered = offered.reindex(columns=["series", "station", *COORDINATES])
    km = distances(
        unit_vectors(sites["latitude"], sites["longitude"]),
        unit_vectors(offered["latitude"], offered["longitude"]),
    )
    same_code = sites["station"].to_numpy(object)[:, None] == offered["station"].to_numpy(object)
    only_pair = km.size == 1
    km = np.where(np.isnan(km), np.where(same_code | only_pair, 0, np.inf), km)

    nearest = (km - same_code).argmin(axis=1)  # of several in one cell, its own
    served = km[np.arange(len(sites)), nearest] <= _SATELLITE_KM
    reason = f"no series within {_SATELLITE_KM:g} km of, or with the code of,"
    if not served.any():
        raise InputError(
            f"{option} has {reason} any site. Give the product's Rs at the site.",
            remedy={"satellite": ...},
        )
    if not served.all():
        warn(f"{option} has {reason} {some(sites['station'][~served].unique())}.")
    idle = offered["series"][~np.isin(np.arange(len(offered)), nearest[served])]
    if len(idle):
        warn(
            f"{option}: no site uses the rs of {some(idle.replace('', 'the rows with no code'))}. "
            "Each takes only the nearest series, or that of its code."
        )
    return np.asarray(offered["series"].iloc[nearest].where(served), dtype=object)


def _revise(work: AtSites, kind: Input, other: blends.SecondEstimate) -> None:
    estimates = work.estimates
    values = blends.bundled_blend(kind).of(other, estimates.values)
    rows = np.flatnonzero(np.isfinite(values[:, 0]) & ~work.refused["missing_date"])
    for method, own in estimates.by_method(rows):
        estimates.revise(rows[own], values[rows[own]], (method or Method()).plus(kind))
