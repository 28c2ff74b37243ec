"""`estimate` for grids."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from geosolar.atlas.dataset import extra
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import AUTO
from geosolar.estimation.cubes.formats import check_request
from geosolar.estimation.rows import report_doubts
from geosolar.estimation.sources import Coefficients, coefficient_source
from geosolar.feedback import warn_unused
from geosolar.files.sources import PathLike
from geosolar.weather.limits import Limits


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
    `limits`.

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
        result = compute.radiation(opened, estimator, constant, wait=output is not None)
        if len(result["rs_est"]) == 1:
            warn_unused("one day cannot be screened", **estimator.limits.changed(Limits.OF_WEATHER))
        if output is not None:
            flag_counts = write.write_grid(result, Path(output), budget.at_once)
            report_doubts(flag_counts, estimator, "cell-day")
    return result
