"""Opening gridded Tmax and Tmin as one lazy cube, whatever its names, units and calendar."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.estimation.cubes.calendar import calendar_of
from geosolar.estimation.cubes.chunks import chunk_shape
from geosolar.estimation.cubes.formats import kind_of
from geosolar.estimation.cubes.geotiffs import from_geotiffs
from geosolar.estimation.cubes.variables import (
    AXES,
    VARIABLE_PATTERNS,
    find_axis,
    find_variables,
    in_celsius,
)


@dataclass
class Cube:
    #: Lazy, with dimensions (time, y, x), in °C.
    tmax: xarray.DataArray
    tmin: xarray.DataArray
    #: Degrees for each cell (y, x), with longitudes within ±180.
    latitude: Array
    longitude: Array
    #: `day` (consecutive in the cube's own calendar), `doy` (of 365), `month` and `year`.
    calendar: dict[str, Array]


def as_cube(dataset: xarray.Dataset, chosen: Mapping[str, str], cells: int) -> Cube:
    """The cube in an open dataset.

    `chosen` gives the dataset's own names for `tmax` and `tmin`, where the user said. `cells`
    bounds the number of values in one chunk.
    """
    found = find_variables(dataset, chosen, "The dataset")
    return _assemble({name: [array] for name, array in found.items()}, cells)


def open_cube(files: list[Path], chosen: Mapping[str, str], date: Any, cells: int) -> Cube:
    """The cube in NetCDF or Zarr files, or in two GeoTIFFs of one `date`. See `as_cube`."""
    if any(kind_of(file) == "geotiff" for file in files):
        return as_cube(from_geotiffs(files, date, cells), {}, cells)
    if date is not None:
        raise InputError(
            f"{argument('date')} is for a pair of GeoTIFFs; {files[0].name} has its own dates."
        )

    parts: dict[str, list[xarray.DataArray]] = {}
    for file in files:
        for name, array in find_variables(_open(file), chosen, str(file)).items():
            parts.setdefault(name, []).append(array)
    return _assemble(parts, cells)


def _open(file: Path) -> xarray.Dataset:
    try:
        engine = "zarr" if kind_of(file) == "zarr" else "netcdf4"
        return xarray.open_dataset(file, engine=engine, cache=False, decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: cannot be read ({error}). Copy or download it again.") from error


def _assemble(parts: dict[str, list[xarray.DataArray]], cells: int) -> Cube:
    """Join the periods of `tmax` and of `tmin`, each (time, y, x), into one cube."""
    for name in VARIABLE_PATTERNS:
        if name not in parts:
            raise InputError(
                f"The grids have no {name}. Add its file, or name it with "
                f"{argument('variables', {name: 'NAME'})}."
            )

    first = parts["tmax"][0]
    for name, arrays in parts.items():
        _require_alike(name, arrays, first)

    days = sum(part.shape[0] for part in parts["tmax"])
    chunks = dict(zip(first.dims, chunk_shape((days, *first.shape[1:]), cells), strict=True))
    tmax = _join(parts["tmax"], chunks, cells)
    tmin = _join(parts["tmin"], chunks, cells)

    calendar = calendar_of(_time(tmax))
    tmin_days = calendar_of(_time(tmin))["day"]
    if not np.array_equal(calendar["day"], tmin_days):
        raise InputError(
            f"Tmax has {len(calendar['day'])} days and Tmin {len(tmin_days)}, not all the same. "
            "Give files for the same period."
        )

    latitude, longitude = _places(first)
    return Cube(tmax, tmin.chunk(dict(tmax.chunksizes)), latitude, longitude, calendar)


def _time(array: xarray.DataArray) -> xarray.DataArray:
    return array[array.dims[0]]


def _first_date(array: xarray.DataArray) -> Any:
    return _time(array).to_numpy()[0]


def _require_alike(name: str, arrays: list[xarray.DataArray], first: xarray.DataArray) -> None:
    """Every period of the variable `name` must have the grid and the calendar of `first`."""
    for array in arrays:
        if not _same_grid(array, first, name):
            raise InputError(
                f"{_source(array)} is not on the grid of {_source(first)}. Regrid one of them."
            )

    date_types = {type(_first_date(array)) for array in (first, *arrays)}
    if len(date_types) > 1:
        raise InputError(f"The {name} and tmax files use different calendars. Run them separately.")


def _same_grid(array: xarray.DataArray, other: xarray.DataArray, source: str) -> bool:
    if array.dims != other.dims or array.shape[1:] != other.shape[1:]:
        return False
    return all(
        np.allclose(find_axis(array, axis, source), find_axis(other, axis, source), atol=1e-4)
        for axis in AXES
    )


def _join(arrays: list[xarray.DataArray], chunks: dict[Any, int], cells: int) -> xarray.DataArray:
    """One variable's periods end to end, lazily and in °C."""
    periods = []
    for array in sorted(arrays, key=_first_date):
        chunked = array if _is_small_chunked(array, cells) else array.chunk(chunks)
        periods.append(in_celsius(chunked))

    time = arrays[0].dims[0]
    whole = xarray.concat(periods, time, coords="minimal", compat="override", join="override")
    return whole if len(periods) == 1 else whole.chunk(chunks)


def _places(array: xarray.DataArray) -> tuple[Array, Array]:
    """The latitude and longitude of every cell (y, x), with longitudes within ±180."""
    axes = [find_axis(array, name, "tmax").reset_coords(drop=True) for name in AXES]
    space = array.dims[1:]
    latitude, longitude = (axis.transpose(*space).to_numpy() for axis in xarray.broadcast(*axes))

    wrapped = np.where(longitude > 180, _degrees(longitude) - 360, longitude)
    return _degrees(latitude), _degrees(wrapped)


def _degrees(values: Array) -> Array:
    """Without the noise of single precision, which could tip a place over a cell's edge."""
    decimals = 4 if values.dtype == np.float32 else 9
    return np.asarray(values.astype(float).round(decimals))


def _is_small_chunked(array: xarray.DataArray, cells: int) -> bool:
    """Whether the caller's own chunks will do."""
    return array.chunks is not None and int(np.prod(array.data.chunksize)) <= cells


def _source(array: xarray.DataArray) -> str:
    return str(array.encoding.get("source", array.name))
