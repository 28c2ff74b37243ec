"""Finding Tmax, Tmin and their axes in a dataset, whatever their names and units."""

import re
from collections.abc import Mapping
from pathlib import Path

import xarray

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some
from geosolar.files.text import words
from geosolar.weather.names import WEATHER_WORDS

VARIABLE_PATTERNS = {
    "tmax": f"tmax|{WEATHER_WORDS['tmax']}|mx2t(24)?|tmmx|tmp2m max|"
    "temperature (air )?2m max( 24h)?",
    "tmin": f"tmin|{WEATHER_WORDS['tmin']}|mn2t(24)?|tmmn|tmp2m min|"
    "temperature (air )?2m min( 24h)?",
}
AXES = {"latitude": ("lat", "degrees_north"), "longitude": ("lon", "degrees_east")}


def find_variables(
    dataset: xarray.Dataset, chosen: Mapping[str, str], source: str
) -> dict[str, xarray.DataArray]:
    found = {}
    for name, pattern in VARIABLE_PATTERNS.items():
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
            and named_for(Path(source)) == name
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


def named_for(path: Path) -> str | None:
    hints = [
        name for name in VARIABLE_PATTERNS if name[1:] in path.stem.lower().replace("minas", "")
    ]
    return hints[0] if len(hints) == 1 else None


def as_time_y_x(array: xarray.DataArray, source: str) -> xarray.DataArray:
    """As (time, y, x), without other dimensions of one step."""
    times = [n for n, c in array.coords.items() if c.ndim <= 1 and _is_time(c)]
    if not times:
        raise InputError(f"{source}: {array.name} has no dates. Give it a CF time coordinate.")
    time = max(times, key=lambda name: array[name].ndim)
    array = array.expand_dims(time) if not array[time].ndim else array
    if time not in array.dims:
        array = array.swap_dims({array[time].dims[0]: time})
    space = list(dict.fromkeys(dim for axis in AXES for dim in find_axis(array, axis, source).dims))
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


def find_axis(array: xarray.DataArray, name: str, source: str) -> xarray.DataArray:
    short, units = AXES[name]
    for key, coordinate in array.coords.items():
        if str(key).lower() in (name, short) or coordinate.attrs.get("units") == units:
            return coordinate
    raise InputError(f"{source}: {array.name} has no {name} coordinate. Add one, named {name}.")


def in_celsius(array: xarray.DataArray) -> xarray.DataArray:
    unit = re.sub("deg(rees?)?| ", "", words(str(array.attrs.get("units", ""))))
    if unit in ("k", "kelvin"):
        return array - 273.15
    if unit in ("f", "fahrenheit"):
        return (array - 32) / 1.8
    # Air is never at 150 °C, nor at 150 K.
    return array.where(array < 150, array - 273.15) if not unit else array
