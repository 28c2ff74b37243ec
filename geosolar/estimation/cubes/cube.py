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
    as_time_y_x,
    find_axis,
    find_variables,
    in_celsius,
)


@dataclass
class Cube:
    #: Lazy, with dimensions (time, y, x), in °C.
    tmax: xarray.DataArray
    tmin: xarray.DataArray
    #: Degrees for each cell, with longitudes within ±180.
    latitude: Array
    longitude: Array
    #: `day` (consecutive in the cube's own calendar), `doy` (of 365), `month` and `year`.
    calendar: dict[str, Array]


def as_cube(dataset: xarray.Dataset, chosen: Mapping[str, str], cells: int) -> Cube:
    """`cells` bounds the values in one chunk."""
    found = find_variables(dataset, chosen, "The dataset")
    return _cube(
        {name: [as_time_y_x(array, "The dataset")] for name, array in found.items()}, cells
    )


def open_cube(files: list[Path], chosen: Mapping[str, str], date: Any, cells: int) -> Cube:
    if any(kind_of(file) == "geotiff" for file in files):
        return as_cube(from_geotiffs(files, date, cells), {}, cells)
    if date is not None:
        raise InputError(
            f"{argument('date')} is for a pair of GeoTIFFs; {files[0].name} has its own dates."
        )
    parts: dict[str, list[xarray.DataArray]] = {}
    for file in files:
        try:
            engine = "zarr" if kind_of(file) == "zarr" else "netcdf4"
            dataset = xarray.open_dataset(file, engine=engine, cache=False, decode_timedelta=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"{file}: cannot be read ({error}). Copy or download it again."
            ) from error
        for name, array in find_variables(dataset, chosen, str(file)).items():
            parts.setdefault(name, []).append(as_time_y_x(array, str(file)))
    return _cube(parts, cells)


def _cube(parts: dict[str, list[xarray.DataArray]], cells: int) -> Cube:
    if absent := [name for name in VARIABLE_PATTERNS if name not in parts]:
        raise InputError(
            f"The grids have no {absent[0]}. Add its file, or name it with "
            f"{argument('variables', {absent[0]: 'NAME'})}."
        )
    first = parts["tmax"][0]
    days = sum(part.shape[0] for part in parts["tmax"])
    chunks = dict(zip(first.dims, chunk_shape((days, *first.shape[1:]), cells), strict=True))
    joined = {}
    for name, arrays in parts.items():
        for array in arrays:
            same = array.dims == first.dims and array.shape[1:] == first.shape[1:]
            if not same or not all(
                np.allclose(find_axis(array, a, name), find_axis(first, a, name), atol=1e-4)
                for a in AXES
            ):
                raise InputError(
                    f"{_source(array)} is not on the grid of {_source(first)}. Regrid one of them."
                )
        if len({type(array[array.dims[0]].to_numpy()[0]) for array in (first, *arrays)}) > 1:
            raise InputError(
                f"The {name} and tmax files use different calendars. Run them separately."
            )
        arrays = sorted(arrays, key=lambda array: array[array.dims[0]].to_numpy()[0])
        arrays = [
            in_celsius(array if _is_small_chunked(array, cells) else array.chunk(chunks))
            for array in arrays
        ]
        whole = xarray.concat(
            arrays, first.dims[0], coords="minimal", compat="override", join="override"
        )
        joined[name] = whole if len(arrays) == 1 else whole.chunk(chunks)
    calendar, other = (
        calendar_of(array[array.dims[0]]) for array in (joined["tmax"], joined["tmin"])
    )
    if not np.array_equal(calendar["day"], other["day"]):
        raise InputError(
            f"Tmax has {len(calendar['day'])} days and Tmin {len(other['day'])}, not all the same. "
            "Give files for the same period."
        )
    axes = xarray.broadcast(
        *(find_axis(first, name, "tmax").reset_coords(drop=True) for name in AXES)
    )
    latitude, longitude = (axis.transpose(*first.dims[1:]).to_numpy() for axis in axes)
    tmin = joined["tmin"].chunk(dict(joined["tmax"].chunksizes))
    return Cube(
        joined["tmax"],
        tmin,
        _degrees(latitude),
        _degrees(np.where(longitude > 180, _degrees(longitude) - 360, longitude)),
        calendar,
    )


def _degrees(values: Array) -> Array:
    """Without the noise of single precision, which could tip a place over a cell's edge."""
    return np.asarray(values.astype(float).round(4 if values.dtype == np.float32 else 9))


def _is_small_chunked(array: xarray.DataArray, cells: int) -> bool:
    """Whether the caller's own chunks will do."""
    return array.chunks is not None and int(np.prod(array.data.chunksize)) <= cells


def _source(array: xarray.DataArray) -> str:
    return str(array.encoding.get("source", array.name))
