"""`estimate` for grids."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import THREADS, Array
from geosolar.atlas.dataset import extra
from geosolar.atlas.store import Atlas
from geosolar.errors import GeosolarError, InputError, OutsideAtlasError
from geosolar.estimation.cubes.formats import GRID_OUTPUTS, grid_files
from geosolar.estimation.estimator import AUTO
from geosolar.estimation.sources import Coefficients, FromAtlas, FromTable, coefficient_source
from geosolar.files.output import check_target
from geosolar.files.sources import PathLike
from geosolar.files.tables import check_format
from geosolar.spatial.geography import elevation

# What the libraries take before any data, what a thread takes whatever its chunk, and what each
# cell-day of a chunk costs on its way from the input to the output.
_BASE_BYTES, _THREAD_BYTES, _BYTES_PER_VALUE = 330e6, 45e6, 130
_SMALLEST_CHUNK, _LARGEST_CHUNK = 100_000, 4_000_000


def estimate_grid(
    weather: Any,
    *,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    date: Any = None,
    variables: Mapping[str, str] | None = None,
    output: PathLike | None = None,
    memory: str = "2GB",
    scheduler: str | None = None,
    overwrite: bool = False,
) -> Any:
    """Rs on a grid: a lazy xarray Dataset of `rs_est`, `rs_low`, `rs_high`, `flag` and `model`.

    `weather` is a Dataset of daily Tmax and Tmin, NetCDF or Zarr files, or two GeoTIFFs and their
    `date`. `variables` names odd ones, as in `{"tmax": "TX"}`.

    With `output` (.nc, .zarr or .tif) the result is also computed and written, within about
    `memory`: on local threads, or on the Dask cluster at the address `scheduler`.
    """
    xarray, _ = extra("xarray"), extra("dask")
    from geosolar.estimation.cubes import compute, cube, write

    files = [] if isinstance(weather, xarray.Dataset) else grid_files(weather)
    if not files and not isinstance(weather, xarray.Dataset):
        raise InputError(f"{weather}: no NetCDF, Zarr or GeoTIFF there. Check the path.")
    if output is not None:
        zarr = check_format(output, GRID_OUTPUTS) == ".zarr"
        check_target(output, overwrite, files, folder=zarr)
    elif scheduler:
        raise InputError(
            "A scheduler needs an output. For a lazy result, use your own Dask client."
        )
    source = coefficient_source(model, atlas, coefficients)
    source.estimator.restrict({"tmax", "tmin", "altitude"}, "A grid of temperatures")
    with _workers(scheduler, _bytes(memory)) as (at_once, cells):
        chosen = variables or {}
        opened = (
            cube.open_cube(files, chosen, date, cells)
            if files
            else cube.as_cube(weather, chosen, cells)
        )
        planes = _planes(source, opened.latitude, opened.longitude, compute.FLAGS)
        result = compute.radiation(opened, source.estimator, planes, wait=output is not None)
        if output is not None:
            write.write_grid(result, Path(output), at_once)
    return result


def _bytes(memory: str) -> float:
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([MG])i?B?\s*", str(memory).replace(",", "."), re.I)
    size = float(match[1]) * {"M": 1e6, "G": 1e9}[match[2].upper()] if match else 0
    if size < 500e6:
        raise InputError(f"--memory {memory}: give 500MB or more, such as 2GB.")
    return size


@contextmanager
def _workers(address: str | None, memory: float) -> Iterator[tuple[int, int]]:
    """How many chunks to compute at once, and how many values each may hold."""
    import dask
    from threadpoolctl import threadpool_limits

    spare = memory - _BASE_BYTES
    most = int(spare / (_THREAD_BYTES + _SMALLEST_CHUNK * _BYTES_PER_VALUE))

    def sized(at_once: int) -> tuple[int, int]:
        return at_once, int(
            min((spare / at_once - _THREAD_BYTES) / _BYTES_PER_VALUE, _LARGEST_CHUNK)
        )

    if address is None:
        with dask.config.set(num_workers=min(THREADS, most)), threadpool_limits(1, user_api="blas"):
            yield sized(min(THREADS, most))
        return
    distributed = extra("distributed")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: {error}. Give the address that `dask scheduler` printed."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
            yield sized(min(2 * sum(client.nthreads().values()), most))
        except (distributed.KilledWorker, TimeoutError) as error:
            raise GeosolarError(
                f"The cluster failed: {error} Check its workers, or lower --memory."
            ) from error


def _planes(
    source: FromAtlas | FromTable, latitude: Array, longitude: Array, flags: tuple[str, ...]
) -> dict[str, Array]:
    """What is constant in time at each cell."""
    sites = pd.DataFrame({"latitude": latitude.ravel(), "longitude": longitude.ravel()})
    sampled = source.sample(sites, report=False)
    flag = np.zeros(len(sites))
    for reason, mask in (sampled.refused | sampled.noted).items():
        if reason in flags:
            flag[mask] = flags.index(reason)
    if (flag == flags.index("outside_atlas")).all():
        raise OutsideAtlasError(
            f"The grid (latitude {latitude.min():g} to {latitude.max():g}, longitude "
            f"{longitude.min():g} to {longitude.max():g}) lies outside the atlas. Give --atlas, "
            "--defaults or --coefficients."
        )
    wanted = any("altitude" in model.inputs for model in source.estimator.formulas)
    altitude = elevation(latitude.ravel(), longitude.ravel()) if wanted else np.zeros(len(sites))
    planes = sampled.layers | {
        "latitude": latitude,
        "longitude": longitude,
        "altitude": altitude,
        "flag": flag,
    }
    return {name: values.reshape(latitude.shape) for name, values in planes.items()}
