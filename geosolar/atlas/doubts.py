"""Holding a map's options against its stations and its region, to catch a wrong unit or file."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.calibration.columns import models_in
from geosolar.calibration.domain import months_of_fits
from geosolar.errors import InputError
from geosolar.feedback import counted, some, tell, warn
from geosolar.files.sources import PathLike
from geosolar.seasons import ANNUAL
from geosolar.spatial.drift import interpolated
from geosolar.spatial.geography import elevation, is_void, read_elevation
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.rasters import ELEVATION, warn_of_assumptions
from geosolar.spatial.sphere import KM_PER_DEGREE, chord_to_km, nearest, unit_vectors

_SAMPLES_A_SIDE = 60
#: A DEM that was cut to another outline of the region may lack this share of it.
_AN_EDGE = 0.02
#: Where the bundled elevation is above this, in m, a DEM's 0 or less is no height.
_WELL_ABOVE_THE_SEA = 200.0
#: A DEM that follows the bundled relief so closely, at over twice or under half its height, is in
#: another unit.
_SAME_RELIEF, _OTHER_UNIT = 0.7, 2.0
#: Whatever its relief, such a raster is doubted if its mean is also this many metres off.
_FAR_OFF = 300.0
#: A range is doubted beyond so many km, and so many times the stations' reach from their middle.
_LONG_RANGE_KM, _LONG_RANGE_IN_REACHES = 5000.0, 10
#: A sill is doubted at this many times the stations' variance, or this small a part of it.
_SILL_FACTOR = 25
#: A calendar model's coefficients mean little if its station lacks more months than this.
_MOST_MONTHS_LACKED = 2


def _places_in(region: shapely.Geometry) -> tuple[Array, Array]:
    """The latitudes and longitudes of an even sample."""
    west, south, east, north = region.bounds
    x, y = np.meshgrid(
        np.linspace(west, east, _SAMPLES_A_SIDE), np.linspace(south, north, _SAMPLES_A_SIDE)
    )
    inside = shapely.contains_xy(region, x, y)
    return y[inside], x[inside]


def warn_of_gaps(covariates: tuple[Path, ...], region: shapely.Geometry) -> None:
    """Where a covariate ends, a map that uses it has a step."""
    for raster in covariates:
        missing = np.isnan(interpolated(raster, *_places_in(region)))
        if missing.any() and not missing.all():
            share = max(missing.mean(), 0.01)
            warn(f"{raster.name} has no value on {share:.0%} of the region, which takes its mean.")


def check_dem(dem: PathLike, region: shapely.Geometry, stations: pd.DataFrame) -> None:
    """Refuse a DEM of another place. Warn of its gaps, and of heights that are not in metres."""
    warn_of_assumptions(dem, ELEVATION)
    in_region = _places_in(region)
    latitude, longitude = np.hstack([in_region, stations[COORDINATES].to_numpy(float).T])
    is_station = np.arange(len(latitude)) >= len(in_region[0])
    given, bundled = read_elevation(dem, latitude, longitude), elevation(latitude, longitude)
    has_height = np.isfinite(given) & ~is_void(given)

    name = argument("dem", str(dem))
    if not has_height.any():
        raise InputError(
            f"{name}: has no height in metres at any station, nor in the region. Check its extent, "
            "CRS and unit, or leave it out to use the bundled elevation.",
            remedy={"dem": None},
        )

    lacking = []
    on_land = ~is_station & (bundled > 0)
    share = (on_land & ~has_height).sum() / max(on_land.sum(), 1)
    if share:
        lacking.append(f"on {max(share, 0.01):.0%} of the region")
    unstated = stations.reindex(columns=["altitude"])["altitude"].isna().to_numpy()
    codes = stations["station"][unstated & ~has_height[is_station]].unique()
    if len(codes):
        lacking.append(f"at {counted(len(codes), 'station')} ({some(codes, 4)})")
    if lacking:
        voids = given[is_void(given)]
        cause = f" Values such as {voids[0]:g} are taken as voids." if len(voids) else ""
        say = warn if len(voids) or len(codes) or share > _AN_EDGE else tell
        say(f"{name} has no data {' and '.join(lacking)}: used the bundled elevation there.{cause}")

    _warn_of_heights(name, given[has_height], bundled[has_height])


def _warn_of_heights(name: str, given: Array, bundled: Array) -> None:
    """Compare a DEM's heights with the bundled ones at the same places, in m."""
    is_mark = (given <= 0) & (bundled > _WELL_ABOVE_THE_SEA)
    if is_mark.any():
        mark = pd.Series(given[is_mark]).mode()[0]
        warn(
            f"{name} is {mark:g} where the ground is about {np.median(bundled[is_mark]):,.0f} m "
            f"high, and is used so. If {mark:g} marks its voids, declare it as the nodata value in "
            "a GIS."
        )

    given, bundled = given[~is_mark], bundled[~is_mark]
    if len(given) < 2 or not np.ptp(bundled) or bundled.mean() <= 0:
        return
    if 1 / _OTHER_UNIT < given.mean() / bundled.mean() < _OTHER_UNIT:
        return
    if np.ptp(given) and np.corrcoef(given, bundled)[0, 1] > _SAME_RELIEF:
        remedy = "If it is in feet or another unit, convert it to metres."
    elif abs(given.mean() - bundled.mean()) > _FAR_OFF:
        remedy = "If it is a hillshade, a slope or a mask, give the elevation itself."
    else:
        return
    warn(
        f"{name} averages {given.mean():.4g} where the ground is about {bundled.mean():,.0f} m "
        f"high, and is used so. {remedy}"
    )


def warn_of_variogram(table: pd.DataFrame, options: KrigingOptions) -> None:
    """Of a range or a sill of the user's that is out of all proportion to the calibration."""
    if options.range_km is not None:
        _warn_of_range(options.range_km, table[COORDINATES].drop_duplicates())
    if options.sill is None or options.sill_column not in table:
        return
    variance = table[options.sill_column].var()
    if variance > 0 and not 1 / _SILL_FACTOR < options.sill / variance < _SILL_FACTOR:
        warn(
            f"{argument('sill', options.sill)} is far from the variance of {options.sill_column} "
            f"between the stations, {variance:.2g}, so the map and its standard errors may be "
            "wrong. Give it in that coefficient's unit squared, or leave it out to have it fitted."
        )


def _warn_of_range(range_km: float, stations: pd.DataFrame) -> None:
    places = unit_vectors(*stations.to_numpy(float).T)
    spacing_km = np.median(chord_to_km(KDTree(places).query(places, k=2)[0][:, 1]))
    middle = places.mean(axis=0, keepdims=True)
    reach_km = nearest(places, middle / np.linalg.norm(middle))[0].max()

    given = argument("range_km", range_km)
    if range_km < spacing_km:
        warn(
            f"{given} is less than the usual {spacing_km:,.0f} km between stations, so the map is "
            f"flat between them. It is in km: if you meant degrees, give "
            f"{range_km * KM_PER_DEGREE:.0f}."
        )
    elif range_km > max(_LONG_RANGE_KM, _LONG_RANGE_IN_REACHES * reach_km):
        warn(
            f"{given} is far beyond the stations, which lie within {reach_km:,.0f} km of their "
            f"middle, so the map is flattened. It is in km: if you meant metres, give "
            f"{range_km / 1000:g}."
        )


def warn_of_part_years(table: pd.DataFrame) -> None:
    """For the classic method, which krigs a calendar model's coefficients whatever they rest on."""
    for model in models_in(table):
        if model.family != "calendar":
            continue
        fits = table[table["season"] == ANNUAL].dropna(subset=model.columns)
        months = months_of_fits(fits)
        lacked = (months.any(axis=0) & ~months).sum(axis=1)
        codes = fits["station"][lacked > _MOST_MONTHS_LACKED]
        if len(codes):
            warn(
                f"{model.title} was fitted on part of the year at {some(codes)}, and may be far "
                f"off in their other months, which spoils the map. Delete those stations, or leave "
                f"out {argument('classic')}."
            )
