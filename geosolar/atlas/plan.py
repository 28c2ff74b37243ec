"""What a map is to cover, and which stations it is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pyproj
import shapely
from rasterio.crs import CRS

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.doubts import check_dem, warn_of_gaps
from geosolar.calibration.calibration import Calibration
from geosolar.errors import InputError
from geosolar.feedback import counted, some, tell, warn
from geosolar.files.sources import PathLike
from geosolar.spatial.grid import Grid, parse_crs
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.region import FAR_KM, Region, region_named
from geosolar.spatial.shapes import distance_outside
from geosolar.spatial.sphere import longitude_near
from geosolar.spatial.surroundings import around, network_is_swapped, swapped_stations
from geosolar.spatial.vectors import is_vector
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.table import fill_altitudes, require, stations_of


@dataclass(frozen=True)
class MapPlan:
    #: The region in longitude and latitude, and in the grid's CRS. Its east may exceed 180°.
    region: shapely.Geometry
    projected_region: shapely.Geometry
    grid: Grid
    #: As the user gave it: degrees, or metres.
    resolution: float
    dem: PathLike | None
    kriging: KrigingOptions
    #: The region's name, by language, if it has one.
    region_names: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        stations: pd.DataFrame,
        region: Any,
        input_crs: str | None,
        resolution: float,
        crs: str,
        dem: PathLike | None,
        kriging: KrigingOptions,
    ) -> "MapPlan":
        """Check the options of `geosolar.make_atlas` before any long work starts.

        Without a `region`, the map covers the land around the `stations`.
        """
        if region is None:
            named = Region({}, land_around(stations))
        else:
            named = region_named(region, input_crs, *stations[COORDINATES].to_numpy(float).T)
        shape = named.shape
        if dem is not None:
            check_dem(dem, shape, stations)

        target = parse_crs(crs)
        projected = _projected(shape, target)
        grid = Grid.covering(projected.bounds, target, resolution)
        warn_of_gaps(kriging.covariates, shape)
        return cls(shape, projected, grid, resolution, dem, kriging, named.names)

    def days_near(self, daily: DailyTable) -> DailyTable:
        """Without the stations that lie far outside the region, which are told."""
        stations = placed_stations(daily)
        is_near, left_out = self._near_stations(stations)
        if left_out:
            warn(left_out)
        return daily.without_series(stations["station"][~is_near])

    def fits_near(self, calibration: Calibration) -> Calibration:
        """The calibration at the stations in or near the region, each with an altitude."""
        table = calibration.table
        is_near, left_out = self._near_stations(table)
        if left_out and calibration.is_bundled:  # the user has nothing to mend in it
            tell(left_out)
            calibration = replace(calibration, notes=(*calibration.notes, left_out))
        elif left_out:
            warn(left_out)

        table = table[is_near].reset_index(drop=True)
        fill_altitudes(table, self.dem)

        shared = table.duplicated([*COORDINATES, "season"], keep=False)
        if shared.any():
            warn(
                "These stations share a coordinate, so their values are averaged: "
                f"{some(table['station'][shared].unique())}."
            )
        return calibration.with_table(table)

    def _near_stations(self, stations: pd.DataFrame) -> tuple[Array, str | None]:
        """A mask of the rows in or near the region, and a sentence on the others, if any."""
        latitude, longitude = stations[COORDINATES].to_numpy(float).T
        km = distance_outside(self.region, latitude, longitude)
        far = km > FAR_KM
        if far.all():
            raise self._no_station_near(stations)
        if not far.any():
            return ~far, None

        codes = stations["station"][far]
        listed = dict.fromkeys(f"{c} ({k:,.0f} km)" for c, k in zip(codes, km[far], strict=True))
        message = (
            f"Left out {counted(len(listed), 'station')} far outside the region: {some(listed)}."
        )
        swapped = codes[self._is_near_if_swapped(stations[far])].unique()
        if len(swapped):
            message += f" Latitude and longitude look swapped at {some(swapped)}."
        return ~far, message

    def _is_near_if_swapped(self, stations: pd.DataFrame) -> Array:
        latitude, longitude = stations[COORDINATES].to_numpy(float).T
        km = distance_outside(self.region, longitude, latitude)
        return (km <= FAR_KM) & (np.abs(longitude) <= 90)

    def _no_station_near(self, stations: pd.DataFrame) -> InputError:
        latitude, longitude = stations[COORDINATES].to_numpy(float).T
        hint, remedy = f"Check {argument('region')} and the minus signs.", {"region": ...}
        if self._is_near_if_swapped(stations).any():
            hint, remedy = "Latitude and longitude look swapped.", {}
        return InputError(
            f"No station lies within {FAR_KM:g} km of the region: "
            f"{stations['station'].iloc[0]} is at latitude {latitude[0]:g}, longitude "
            f"{longitude[0]:g}. {hint}",
            remedy=remedy,
        )


def land_around(stations: pd.DataFrame) -> shapely.Geometry:
    """The default region. Stations that a swap has put in the sea have no part in it."""
    latitude, longitude = stations[COORDINATES].to_numpy(float).T
    if network_is_swapped(latitude, longitude):
        raise InputError(
            "Latitude and longitude look swapped: the stations fall in the sea, and the other way "
            f"round on land. {stations['station'].iloc[0]} is at latitude {latitude[0]:g}, "
            f"longitude {longitude[0]:g}. Swap the two columns; or if they are right, say what to "
            f"map with {argument('region')}.",
            remedy={"region": ...},
        )

    swapped = swapped_stations(latitude, longitude)
    shape = around(latitude[~swapped], longitude[~swapped])

    # The far ones are told when they are left out.
    still_used = swapped & (distance_outside(shape, latitude, longitude) <= FAR_KM)
    if still_used.any():
        codes = stations["station"][still_used].unique()
        warn(
            f"Latitude and longitude look swapped at {some(codes)}: in the sea, but on land the "
            "other way round. They are used as given, so check them."
        )
    return shape


def _projected(region: shapely.Geometry, crs: CRS) -> shapely.Geometry:
    """The region in the map's CRS, in one piece across 180°."""
    transformer = pyproj.Transformer.from_crs(4326, crs.to_wkt(), always_xy=True)

    def project(points: Array) -> Array:
        x, y = transformer.transform(*points.T)
        return np.column_stack([longitude_near(x, points[:, 0]) if crs.is_geographic else x, y])

    _, south, east, north = region.bounds
    if east > 180:
        middle = (south + north) / 2
        before, just_before, just_after = project(
            np.array([[179.9, middle], [179.99, middle], [180.01, middle]])
        )
        if not np.linalg.norm(just_after - just_before) < np.linalg.norm(just_before - before):
            raise InputError(
                f"The region crosses 180°, where that {argument('crs')} is cut. Choose one made "
                "for the area, such as EPSG:3832 for the Pacific.",
                remedy={"crs": "EPSG:3832"},
            )
    return shapely.transform(region.segmentize(0.2), project)


def share_input_crs(
    input_crs: str | None, table: Any, region: Any
) -> tuple[str | None, str | None]:
    """One option serves two inputs: the CRS for a `table` of stations, and that for the `region`.

    If neither is made of shapes, the table gets it, and its reader objects.
    """
    for_region = _has_shapes(region)
    for_table = _has_shapes(table) or not for_region
    return (input_crs if for_table else None), (input_crs if for_region else None)


def _has_shapes(source: Any) -> bool:
    if isinstance(source, str | Path):
        return is_vector(source)
    return isinstance(source, geopandas.GeoDataFrame)


def placed_stations(daily: DailyTable) -> pd.DataFrame:
    """The stations of a daily table that have coordinates."""
    require(daily.frame, COORDINATES, "A map")
    return stations_of(daily.by_series()).dropna(subset=COORDINATES).reset_index()


def placed_fits(calibration: Calibration) -> Calibration:
    """The calibration at the stations that have coordinates. The others are told."""
    table = calibration.table
    placeless = table.reindex(columns=COORDINATES).isna().any(axis=1)
    if placeless.all():
        raise InputError(
            f"The table has no latitude and longitude. Add them, or give {argument('stations')}.",
            remedy={"stations": ...},
        )
    if placeless.any():
        warn(f"Left out for want of coordinates: {some(table['station'][placeless].unique())}.")
    return calibration.with_table(table[~placeless])
