"""`make_atlas`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from geosolar.api.map.finishing import mapped
from geosolar.atlas.plan import MapPlan, placed_fits, share_input_crs
from geosolar.atlas.store import Atlas
from geosolar.calibration.columns import coefficients_in
from geosolar.calibration.storage import open_calibration
from geosolar.export.style import Look
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target
from geosolar.files.sources import PathLike
from geosolar.spatial.options import KrigingOptions


def make_atlas(
    table: PathLike | pd.DataFrame | None = None,
    *,
    output: PathLike,
    region: Any = None,
    resolution: float = 0.1,
    crs: str = "EPSG:4326",
    dem: PathLike | None = None,
    classic: bool = False,
    variogram: str = "exponential",
    range_km: float | None = None,
    sill: float | None = None,
    nugget: float | None = None,
    covariates: PathLike | Iterable[PathLike] = (),
    figures: bool = True,
    lang: str = "en",
    formats: Iterable[str] = ("png",),
    stations: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
    overwrite: bool = False,
) -> Atlas:
    """Map a calibration table: interpolate its coefficients, skill and mean Rs by kriging.

    Parameters
    ----------
    table : path, str or pandas.DataFrame, optional
        A calibration table, or the name of a published one: `"ramos2017"`, `"monteiro2017"`,
        `"martim2020"`, `"martim2020-seasonal"` or `"martim2020-ap"`. By default, geosolar's own of
        Brazil. These bundled tables have a default `region` of their own.
    output : path
        The folder to write.
    region : str, path or shape, optional
        What to map: names of countries, or of Brazil's states or regions (`"MG,Goiás"`); a box
        `"W,S,E,N"` in degrees; a vector file; or a shape. By default, the land around the stations.
    resolution : float, default 0.1
        The side of a cell in degrees. With a projected `crs`, 10 or more is taken as metres.
    crs : str, default "EPSG:4326"
        The coordinate reference system of the GeoTIFFs.
    dem : path, optional
        A raster of elevation in m, in place of the bundled one.
    classic : bool, default False
        Krige each column alone with PyKrige and without trends, as the papers did.
    variogram : str, default "exponential"
        How likeness between stations falls with distance: `"exponential"`, `"spherical"`,
        `"gaussian"`, `"matern"`, or `"auto"` to choose by leaving out one station at a time.
    range_km : float, optional
        The practical range of the coefficients' variogram, in km. By default it is fitted.
    sill : float, optional
        The variance of the first coefficient, in its unit squared. By default it is fitted.
    nugget : float, optional
        The part of `sill` that has no pattern in space; without a `sill`, a share from 0 to 1. By
        default it is fitted.
    covariates : path or list of paths, optional
        Rasters that may explain the coefficients, such as yearly rain. Each is kept as a trend
        where it helps at withheld stations.
    figures : bool, default True
        Whether to draw the figures.
    lang : str, default "en"
        The language of the figures: `"en"` or `"pt"`.
    formats : list of str, default ("png",)
        The figures' formats: any of `"png"`, `"pdf"` and `"svg"`.
    stations : path or pandas.DataFrame, optional
        A list of stations, with `station`, `latitude`, `longitude` (degrees) and `altitude` (m). It
        fills in only what the input lacks.
    columns : dict of str to str, optional
        Our name for each header that is not recognised, such as `{"latitude": "Y"}`.
    encoding : str, optional
        The code page of a text file that is neither Unicode nor Western Windows.
    sheet : str, optional
        The sheet of a workbook, where several have data.
    input_crs : str, optional
        The coordinate reference system of a vector file that has none, such as `"EPSG:4674"`.
    overwrite : bool, default False
        Replace a folder that geosolar wrote earlier. Your own files in it are kept.

    Returns
    -------
    atlas : Atlas
        The folder, opened. It has a GeoTIFF for each layer, `index.html` for a browser and
        `atlas.qgz` for QGIS. `atlas.about["worth"]` says for each model whether its map is to be
        trusted.

    Raises
    ------
    InputError
        If the table cannot be read, has no coordinates or too few stations in or near the region,
        or if an option is not valid.
    OutputError
        If the folder cannot be written, is not empty and not geosolar's, or holds an earlier result
        and `overwrite` is not set.

    Warns
    -----
    GeosolarWarning
        Of stations left out, coordinates that look swapped, layers with no pattern in space, and
        options that had no effect.

    See Also
    --------
    build : Calibrate and map in one step.

    Examples
    --------
    >>> import geosolar
    >>> table = geosolar.read_calibration(geosolar.Atlas().path / "calibration.csv")
    >>> table = table.loc[table["state"] == "MG", ["station", "latitude", "longitude", "hs_kt"]]
    >>> atlas = geosolar.make_atlas(table, output="mg", region="MG", resolution=0.5, figures=False)
    >>> sorted(atlas.layers)
    ['hs_kt', 'station_distance']
    """
    kriging = KrigingOptions.of(variogram, range_km, sill, nugget, covariates, classic)
    inputs = [path for path in (table, stations, dem, region) if isinstance(path, str | Path)]
    check_target(output, overwrite, [*inputs, *kriging.covariates], folder=True)
    look = Look.of(lang, formats, figures)
    if classic:
        warn_unused("the classic method has no drift with altitude", dem=dem)

    table_crs, region_crs = share_input_crs(input_crs, table, region)
    reading = {"stations": stations, "columns": columns, "encoding": encoding, "sheet": sheet}
    calibration = placed_fits(open_calibration(table, input_crs=table_crs, **reading))

    kriging = kriging.for_columns(coefficients_in(calibration.table))
    region = calibration.region if region is None else region
    plan = MapPlan.of(calibration.table, region, region_crs, resolution, crs, dem, kriging)
    return mapped(calibration, plan, output, look, figures)
