"""What a map is to cover, and which stations it is made from."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.calibration.calibration import Calibration
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn
from geosolar.files.sources import PathLike
from geosolar.spatial import region as regions
from geosolar.spatial.geography import elevation
from geosolar.spatial.grid import Grid, parse_crs
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.vectors import is_vector
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.table import fill_altitudes, require, stations_of


@dataclass(frozen=True)
class MapPlan:
    #: The region in longitude and latitude, and in the grid's CRS.
    region: shapely.Geometry
    projected_region: shapely.Geometry
    grid: Grid
    #: As the user gave it: degrees, or metres.
    resolution: float
    dem: PathLike | None
    classic: bool

    @classmethod
    def of(
        cls,
        stations: pd.DataFrame,
        region: Any,
        input_crs: str | None,
        resolution: float,
        crs: str,
        dem: PathLike | None,
        classic: bool,
    ) -> "MapPlan":
        """Check the options of `geosolar.make_atlas` before any long work starts.

        Without a `region`, the map covers the land around the `stations`.
        """
        if region is None:
            shape = regions.around(*stations[COORDINATES].to_numpy(float).T)
        else:
            shape = regions.parse_region(region, input_crs)
        if dem is not None:
            elevation(np.zeros(1), np.zeros(1), dem)

        target = parse_crs(crs)
        outline = geopandas.GeoSeries([shape.segmentize(0.2)], crs=4326)
        projected = outline.to_crs(target.to_wkt()).iloc[0]
        grid = Grid.covering(projected.bounds, target, resolution)
        return cls(shape, projected, grid, resolution, dem, classic)

    def days_near(self, daily: DailyTable) -> DailyTable:
        """Without the stations that lie far outside the region, which are told."""
        stations = placed_stations(daily)
        return daily.without_series(stations["station"][~self._is_near(stations)])

    def fits_near(self, calibration: Calibration) -> Calibration:
        """The calibration at the stations in or near the region, each with an altitude."""
        table = calibration.table
        table = table[self._is_near(table)].reset_index(drop=True)
        fill_altitudes(table, self.dem)

        shared = table.duplicated([*COORDINATES, "season"], keep=False)
        if shared.any():
            warn(
                "These stations share a coordinate, so their values are averaged: "
                f"{some(table['station'][shared].unique())}."
            )
        return calibration.with_table(table)

    def _is_near(self, stations: pd.DataFrame) -> Array:
        latitude, longitude = stations[COORDINATES].to_numpy(float).T
        km = regions.distance_outside(self.region, latitude, longitude)
        far = km > regions.FAR_KM
        if far.all():
            raise self._no_station_near(stations)
        if far.any():
            codes = stations["station"][far]
            listed = dict.fromkeys(
                f"{c} ({k:,.0f} km)" for c, k in zip(codes, km[far], strict=True)
            )
            warn(
                f"Left out {counted(len(listed), 'station')} far outside the region: "
                f"{some(listed)}."
            )
        return ~far

    def _no_station_near(self, stations: pd.DataFrame) -> InputError:
        latitude, longitude = stations[COORDINATES].to_numpy(float).T
        hint = f"Check {argument('region')} and the minus signs."
        if (regions.distance_outside(self.region, longitude, latitude) <= regions.FAR_KM).any():
            hint = "Latitude and longitude look swapped."
        return InputError(
            f"No station lies within {regions.FAR_KM:g} km of the region: "
            f"{stations['station'].iloc[0]} is at latitude {latitude[0]:g}, longitude "
            f"{longitude[0]:g}. {hint}"
        )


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
            f"The table has no latitude and longitude. Add them, or give {argument('stations')}."
        )
    if placeless.any():
        warn(f"Left out for want of coordinates: {some(table['station'][placeless].unique())}.")
    return calibration.with_table(table[~placeless])
