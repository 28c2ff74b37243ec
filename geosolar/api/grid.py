"""`estimate` for grids."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from geosolar.arguments import argument
from geosolar.atlas.dataset import extra
from geosolar.atlas.plan import land_around, placed_stations, share_input_crs
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import AUTO
from geosolar.errors import InputError
from geosolar.estimation.alone import OF_SITE, period
from geosolar.estimation.cubes.formats import check_output, check_request
from geosolar.estimation.neighbours import Network, auto_for_neighbours
from geosolar.estimation.rows import report_doubts
from geosolar.estimation.sources import Coefficients, coefficient_source
from geosolar.feedback import warn_unused
from geosolar.files.sources import PathLike, expand
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.region import parse_region
from geosolar.weather.limits import Limits
from geosolar.weather.options import ReadOptions
from geosolar.weather.reading import Weather, read_daily


def estimate_grid(
    weather: Any,
    *,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    date: Any = None,
    variables: Mapping[str, str] | None = None,
    limits: Limits | None = None,
    output: PathLike | None = None,
    memory: str = "2GB",
    scheduler: str | None = None,
    overwrite: bool = False,
) -> Any:
    """Rs on a grid: a lazy xarray Dataset of `rs_est`, `rs_low`, `rs_high`, `flag` and `model`.

    `weather` is a Dataset, or NetCDF, Zarr or zip files, of daily Tmax and Tmin or of hourly
    temperatures in UTC; or two GeoTIFFs and their `date`. `variables` names odd variables or their
    files, as in `{"tmax": "TX"}` or `{"tmax": "a.nc"}`. Each cell's temperatures are screened by
    `limits`. A reanalysis gets a wider interval, and the flag `modelled_weather`.

    With `output` (.nc, .zarr or .tif) the result is also computed and written, within about
    `memory`: on local threads, or on the Dask cluster at the address `scheduler`.
    """
    xarray, _ = extra("xarray"), extra("dask")
    from geosolar.estimation.cubes import compute, cube, planes, workers, write

    is_dataset = isinstance(weather, xarray.Dataset)
    files = check_request(None if is_dataset else weather, date, output, scheduler, overwrite)

    source = coefficient_source(model, atlas, coefficients, limits)
    estimator = source.estimator
    estimator.restrict({"tmax", "tmin", "altitude"}, "A grid of temperatures")
    warn_unused("a grid has no radiation", **estimator.limits.changed(Limits.OF_RADIATION))

    with workers.workers(scheduler, memory) as budget:
        if is_dataset:
            opened = cube.as_cube(weather, variables or {}, budget.cells)
        else:
            opened = cube.open_cube(files, variables or {}, date, budget.cells)
        constant = planes.planes_of(source, opened.latitude, opened.longitude)
        at_once = None if output is None else budget.at_once
        result = compute.radiation(opened, estimator, constant, at_once)
        if len(result["rs_est"]) == 1:
            warn_unused("one day cannot be screened", **estimator.limits.changed(Limits.OF_WEATHER))
        if output is not None:
            flag_counts = write.write_grid(result, Path(output), budget.at_once)
            report_doubts(flag_counts, estimator, "cell-day")
    return result


def estimate_map(
    network: Weather,
    *,
    date: Any,
    until: Any = None,
    region: Any = None,
    resolution: float = 0.25,
    atlas: Atlas | PathLike | None = None,
    limits: Limits | None = None,
    output: PathLike | None = None,
    memory: str = "2GB",
    overwrite: bool = False,
    **reading: Unpack[ReadOptions],
) -> Any:
    """Rs between the stations of a `network`, on `date` or from then `until` a later day.

    The stations may have measured radiation, or only weather. `region` is as in `make_atlas`, by
    default the land around them, and `resolution` is in degrees. Each cell gets what `estimate`
    gives at its centre for rows that have only a date.

    The result, `output` and `memory` are as in `estimate_grid`. `reading` takes the options of
    `read` for the network.
    """
    extra("xarray"), extra("dask")
    from geosolar.estimation.cubes import network_map, workers, write

    if date is None:
        raise InputError(
            f"A map needs {argument('date')}, and {argument('until')} for several days."
        )
    if of_site := [name for name in OF_SITE if reading.get(name) is not None]:
        raise InputError(
            f"{argument(of_site[0])} is for one place, and a map covers a {argument('region')}. "
            "Leave it out, or ask for a table."
        )
    stations = reading.get("stations")
    inputs = [*(network if isinstance(network, list | tuple) else [network]), stations]
    files = expand(each for each in inputs if isinstance(each, str | Path))
    check_output(output, overwrite, files)

    source = coefficient_source(AUTO, atlas, None, limits)
    auto = auto_for_neighbours(source)
    if auto is None:
        raise InputError(f"This atlas cannot make a map. Leave out {argument('atlas')}.")

    reading["input_crs"], region_crs = share_input_crs(reading.get("input_crs"), stations, region)
    daily = read_daily(network, reading)
    dates = period(daily, date, until)
    placed = placed_stations(daily)
    if region is None:
        shape = land_around(placed)
    else:
        shape = parse_region(region, region_crs, *placed[COORDINATES].to_numpy(float).T)
    grid = network_map.grid_over(shape, resolution, len(dates))

    with workers.workers(None, memory) as budget:
        # The whole record is kept: the screening and each station's mean range rest on all of it.
        screened = Network.of(daily, source, sites=pd.DataFrame())
        result = network_map.radiation(screened, auto, shape, grid, dates, budget.cells)
        if output is not None:
            write.write_grid(result, Path(output), budget.at_once, network_map.report)
    return result
