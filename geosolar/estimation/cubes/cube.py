"""Opening gridded Tmax and Tmin as one lazy cube, whatever its names, units and calendar."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
import rasterio
import xarray

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.dataset import coordinates
from geosolar.errors import InputError
from geosolar.estimation.cubes.formats import kind_of
from geosolar.feedback import some, warn
from geosolar.files.text import words
from geosolar.spatial.grid import Grid
from geosolar.weather.names import WEATHER_WORDS

_NAMES = {
    "tmax": f"tmax|{WEATHER_WORDS['tmax']}|mx2t(24)?|tmmx|tmp2m max|"
    "temperature (air )?2m max( 24h)?",
    "tmin": f"tmin|{WEATHER_WORDS['tmin']}|mn2t(24)?|tmmn|tmp2m min|"
    "temperature (air )?2m min( 24h)?",
}
_AXES = {"latitude": ("lat", "degrees_north"), "longitude": ("lon", "degrees_east")}
_TIME_CHUNK = 366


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
    found = _variables(dataset, chosen, "The dataset")
    return _cube({name: [_ordered(array, "The dataset")] for name, array in found.items()}, cells)


def open_cube(files: list[Path], chosen: Mapping[str, str], date: Any, cells: int) -> Cube:
    if any(kind_of(file) == "geotiff" for file in files):
        return as_cube(_from_geotiffs(files, date, cells), {}, cells)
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
        for name, array in _variables(dataset, chosen, str(file)).items():
            parts.setdefault(name, []).append(_ordered(array, str(file)))
    return _cube(parts, cells)


def _variables(
    dataset: xarray.Dataset, chosen: Mapping[str, str], source: str
) -> dict[str, xarray.DataArray]:
    found = {}
    for name, pattern in _NAMES.items():
        keys = [str(key) for key in dataset.data_vars]
        matches = [
            k
            for k in keys
            if (k == chosen[name] if name in chosen else re.fullmatch(pattern, words(k)))
        ]
        # ERA5's daily statistics call both t2m, and say which only in the file's name.
        if (
            not matches
            and name not in chosen
            and keys.count("t2m")
            and _named_for(Path(source)) == name
        ):
            matches = ["t2m"]
        if len(matches) > 1:
            raise InputError(
                f"{source}: {some(matches)} could each be {name}. Choose with "
                f"{argument('variables', {name: 'NAME'})}."
            )
        if matches:
            found[name] = dataset[matches[0]]
    if not found:
        raise InputError(
            f"{source}: no Tmax or Tmin among its variables ({some(dataset.data_vars)}). "
            f"Name them with {argument('variables', {'tmax': 'NAME', 'tmin': 'NAME'})}."
        )
    return found


def _named_for(path: Path) -> str | None:
    hints = [name for name in _NAMES if name[1:] in path.stem.lower().replace("minas", "")]
    return hints[0] if len(hints) == 1 else None


def _ordered(array: xarray.DataArray, source: str) -> xarray.DataArray:
    """As (time, y, x), without other dimensions of one step."""
    times = [n for n, c in array.coords.items() if c.ndim <= 1 and _is_time(c)]
    if not times:
        raise InputError(f"{source}: {array.name} has no dates. Give it a CF time coordinate.")
    time = max(times, key=lambda name: array[name].ndim)
    array = array.expand_dims(time) if not array[time].ndim else array
    if time not in array.dims:
        array = array.swap_dims({array[time].dims[0]: time})
    space = list(dict.fromkeys(dim for axis in _AXES for dim in _axis(array, axis, source).dims))
    others = [dim for dim in array.dims if dim not in (time, *space)]
    if len(space) != 2 or any(array.sizes[dim] > 1 for dim in others):
        raise InputError(
            f"{source}: {array.name} has the dimensions {some(array.dims)}, not time and two of "
            "space. Select one member or level first; give stations as a table."
        )
    return array.squeeze(others, drop=True).transpose(time, *space)


def _is_time(coordinate: xarray.DataArray) -> bool:
    if coordinate.dtype.kind != "O":
        return coordinate.dtype.kind == "M"
    return bool(coordinate.size) and hasattr(coordinate.to_numpy().flat[0], "calendar")


def _axis(array: xarray.DataArray, name: str, source: str) -> xarray.DataArray:
    short, units = _AXES[name]
    for key, coordinate in array.coords.items():
        if str(key).lower() in (name, short) or coordinate.attrs.get("units") == units:
            return coordinate
    raise InputError(f"{source}: {array.name} has no {name} coordinate. Add one, named {name}.")


def _chunks(shape: tuple[int, ...], cells: int) -> tuple[int, int, int]:
    """Long in time, because each chunk also reads the days on either side of it."""
    days = min(shape[0], _TIME_CHUNK)
    width = min(shape[2], max(int((cells / days) ** 0.5), cells // (days * shape[1]), 1))
    return days, min(shape[1], max(cells // (days * width), 1)), width


def _cube(parts: dict[str, list[xarray.DataArray]], cells: int) -> Cube:
    if absent := [name for name in _NAMES if name not in parts]:
        raise InputError(
            f"The grids have no {absent[0]}. Add its file, or name it with "
            f"{argument('variables', {absent[0]: 'NAME'})}."
        )
    first = parts["tmax"][0]
    days = sum(part.shape[0] for part in parts["tmax"])
    chunks = dict(zip(first.dims, _chunks((days, *first.shape[1:]), cells), strict=True))
    joined = {}
    for name, arrays in parts.items():
        for array in arrays:
            same = array.dims == first.dims and array.shape[1:] == first.shape[1:]
            if not same or not all(
                np.allclose(_axis(array, a, name), _axis(first, a, name), atol=1e-4) for a in _AXES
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
            _celsius(array if _is_small_chunked(array, cells) else array.chunk(chunks))
            for array in arrays
        ]
        whole = xarray.concat(
            arrays, first.dims[0], coords="minimal", compat="override", join="override"
        )
        joined[name] = whole if len(arrays) == 1 else whole.chunk(chunks)
    calendar, other = (
        _calendar(array[array.dims[0]]) for array in (joined["tmax"], joined["tmin"])
    )
    if not np.array_equal(calendar["day"], other["day"]):
        raise InputError(
            f"Tmax has {len(calendar['day'])} days and Tmin {len(other['day'])}, not all the same. "
            "Give files for the same period."
        )
    axes = xarray.broadcast(*(_axis(first, name, "tmax").reset_coords(drop=True) for name in _AXES))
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


def _celsius(array: xarray.DataArray) -> xarray.DataArray:
    unit = re.sub("deg(rees?)?| ", "", words(str(array.attrs.get("units", ""))))
    if unit in ("k", "kelvin"):
        return array - 273.15
    if unit in ("f", "fahrenheit"):
        return (array - 32) / 1.8
    # Air is never at 150 °C, nor at 150 K.
    return array.where(array < 150, array - 273.15) if not unit else array


def _calendar(time: xarray.DataArray) -> dict[str, Array]:
    values, doy = time.to_numpy(), time.dt.dayofyear.to_numpy()
    if values.dtype.kind == "M":
        day = values.astype("datetime64[D]").astype(np.int64)
    else:
        day = np.array([value.toordinal() for value in values])
        if values[0].calendar == "360_day":  # stretched over the sun's year
            doy = np.rint((doy - 0.5) * 365 / 360 + 0.5).astype(int)
    steps = np.diff(day)
    if (steps <= 0).any():
        raise InputError(
            f"The grids repeat or go back at {values[np.argmax(steps <= 0) + 1]}. Give one step a "
            "day, in order, from files that do not overlap."
        )
    if len(steps) > 1 and steps.min() >= 28:
        raise InputError("The grids are monthly, and geosolar needs daily Tmax and Tmin.")
    return {
        "day": day,
        "doy": doy,
        "month": time.dt.month.to_numpy(),
        "year": time.dt.year.to_numpy(),
    }


@dataclass
class _Band:
    """A GeoTIFF's first band, as an array that Dask reads a window at a time."""

    path: Path
    shape: tuple[int, int]
    dtype = np.dtype("float32")
    ndim = 2

    def __getitem__(self, window: tuple[slice, slice]) -> Array:
        spans = tuple(p.indices(size)[:2] for p, size in zip(window, self.shape, strict=True))
        with rasterio.open(self.path) as raster:
            values = raster.read(1, window=spans, masked=True).astype(self.dtype).filled(np.nan)
            return np.asarray(values * raster.scales[0] + raster.offsets[0], self.dtype)


def _from_geotiffs(files: list[Path], date: Any, cells: int) -> xarray.Dataset:
    if len(files) != 2 or date is None or {kind_of(file) for file in files} != {"geotiff"}:
        raise InputError(
            f"Give two GeoTIFFs, of Tmax and Tmin, and their day with {argument('date')}."
        )
    if [_named_for(file) for file in files] == ["tmin", "tmax"]:
        files = files[::-1]
    elif [_named_for(file) for file in files] != ["tmax", "tmin"]:
        warn(f"Took {files[0].name} as Tmax and {files[1].name} as Tmin.")
    grids = []
    for file in files:
        try:
            with rasterio.open(file) as raster:
                grids.append(Grid.of(raster))
                if raster.count != 1 or raster.crs is None or not raster.transform.is_rectilinear:
                    raise InputError(
                        f"{file}: must have one band and a CRS, and not be rotated. Export it "
                        "again."
                    )
        except rasterio.errors.RasterioError as error:
            raise InputError(f"{file}: cannot be read ({error}). Export it again.") from error
    grid = grids[0]
    if grid != grids[1]:
        raise InputError(f"{files[1]} is not on the grid of {files[0]}. Align the two rasters.")
    shape = grid.height, grid.width
    dims, coords = coordinates(grid)
    if not grid.crs.is_geographic:
        places = grid.centres(*np.indices(shape).reshape(2, -1))
        coords |= {
            name: (dims, values.reshape(shape), {"units": _AXES[name][1]})
            for name, values in zip(_AXES, places, strict=True)
        }
    meta = np.empty((0, 0), np.float32)
    bands = [
        dask.array.from_array(
            _Band(file, shape), _chunks((1, *shape), cells)[1:], meta=meta, fancy=False
        )
        for file in files
    ]
    variables = {name: (dims, band) for name, band in zip(_NAMES, bands, strict=True)}
    return xarray.Dataset(
        variables, coords | {"time": np.datetime64(date, "D").astype("datetime64[s]")}
    )
