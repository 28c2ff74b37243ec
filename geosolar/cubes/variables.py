"""A variable's axes and unit, whatever their names."""

import re

import xarray

from geosolar.errors import InputError
from geosolar.feedback import some
from geosolar.files.text import words

#: ERA5's experiment version: 1 where the data are final, and 5 where they are preliminary.
VERSION = "expver"
#: Each axis's short name and CF units, by either of which it is also known.
AXES = {"latitude": ("lat", "degrees_north"), "longitude": ("lon", "degrees_east")}


def as_time_y_x(array: xarray.DataArray, source: str) -> xarray.DataArray:
    """With the dimensions in that order, and without any others of a single step.

    If it has several versions, they are a fourth dimension. `source` names it in messages.
    """
    times = [
        name
        for name, coordinate in array.coords.items()
        if coordinate.ndim <= 1 and _is_time(coordinate)
    ]
    if not times:
        raise InputError(f"{source}: {array.name} has no dates. Give it a CF time coordinate.")

    # A series of dates wins over a single one, such as the start of a forecast.
    time = max(times, key=lambda name: array[name].ndim)
    if array[time].ndim == 0:
        array = array.expand_dims(time)
    if time not in array.dims:
        array = array.swap_dims({array[time].dims[0]: time})

    latitude = find_axis(array, "latitude", source)
    longitude = find_axis(array, "longitude", source)
    space = list(dict.fromkeys([*latitude.dims, *longitude.dims]))
    versions = [VERSION] if array.sizes.get(VERSION, 0) > 1 else []
    others = [dim for dim in array.dims if dim not in (time, *space, *versions)]
    if len(space) != 2 or any(array.sizes[dim] > 1 for dim in others):
        raise InputError(
            f"{source}: {array.name} has the dimensions {some(array.dims)}, not time and two of "
            "space. Select one member or level first; give stations as a table."
        )
    if not array.size:
        raise InputError(f"{source}: {array.name} is empty. Check the period and the area.")
    array = array.squeeze(others, drop=True).transpose(time, *space, *versions)

    # Labels that only some files of a series have would keep them from being joined.
    labels = [
        name
        for name, coordinate in array.coords.items()
        if name not in array.dims and (time in coordinate.dims or name in (VERSION, "number"))
    ]
    array = array.drop_vars(labels)
    array.encoding = array.encoding | {"source": source}
    return array


def merge_versions(array: xarray.DataArray) -> xarray.DataArray:
    """The final value where there is one, and else the preliminary one."""
    if VERSION not in array.dims:
        return array
    order = array[VERSION].to_numpy().argsort()
    merged, *later = (array.isel({VERSION: position}, drop=True) for position in order)
    for version in later:
        merged = merged.fillna(version)
    return merged.assign_attrs(array.attrs)


def _is_time(coordinate: xarray.DataArray) -> bool:
    """Whether it holds numpy's dates, or cftime's, which are objects with a calendar."""
    if coordinate.dtype.kind != "O":
        return coordinate.dtype.kind == "M"
    return bool(coordinate.size) and hasattr(coordinate.to_numpy().flat[0], "calendar")


def find_axis(array: xarray.DataArray, name: str, source: str) -> xarray.DataArray:
    """The coordinate of `latitude` or `longitude`, which may have one dimension or two."""
    short, units = AXES[name]
    for key, coordinate in array.coords.items():
        if str(key).lower() in (name, short) or coordinate.attrs.get("units") == units:
            return coordinate
    raise InputError(f"{source}: {array.name} has no {name} coordinate. Add one, named {name}.")


def in_celsius(array: xarray.DataArray) -> xarray.DataArray:
    """Converted by the attribute `units`, or by the values themselves if there is none."""
    unit = re.sub("deg(rees?)?| ", "", words(str(array.attrs.get("units", ""))))
    if unit in ("k", "kelvin"):
        return array - 273.15
    if unit in ("f", "fahrenheit"):
        return (array - 32) / 1.8
    if not unit:  # air is never at 150 °C, nor at 150 K
        return array.where(array < 150, array - 273.15)
    return array
