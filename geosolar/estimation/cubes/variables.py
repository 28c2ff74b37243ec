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
#: Each axis's short name and CF units, by either of which it is also known.
AXES = {"latitude": ("lat", "degrees_north"), "longitude": ("lon", "degrees_east")}


def find_variables(
    dataset: xarray.Dataset, chosen: Mapping[str, str], source: str
) -> dict[str, xarray.DataArray]:
    """Whichever of `tmax` and `tmin` the dataset holds, each as (time, y, x).

    `chosen` gives the dataset's own names for them, where the user said. `source` is the file's
    path, or what else to call the dataset in a message.
    """
    keys = [str(key) for key in dataset.data_vars]
    found = {}
    for name in VARIABLE_PATTERNS:
        matches = _candidates(name, keys, chosen, source)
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
    return {name: _as_time_y_x(array, source) for name, array in found.items()}


def _candidates(name: str, keys: list[str], chosen: Mapping[str, str], source: str) -> list[str]:
    """Those of a dataset's variables that could be `name`."""
    if name in chosen:
        return [key for key in keys if key == chosen[name]]

    matches = [key for key in keys if re.fullmatch(VARIABLE_PATTERNS[name], words(key))]
    # ERA5's daily statistics call both t2m, and say which only in the file's name.
    if not matches and "t2m" in keys and named_for(Path(source)) == name:
        return ["t2m"]
    return matches


def named_for(path: Path) -> str | None:
    """`tmax` or `tmin`, if a file's name holds just one of "max" and "min"."""
    stem = path.stem.lower().replace("minas", "")  # Minas Gerais is no minimum
    hints = [name for name in VARIABLE_PATTERNS if name.removeprefix("t") in stem]
    return hints[0] if len(hints) == 1 else None


def _as_time_y_x(array: xarray.DataArray, source: str) -> xarray.DataArray:
    """With the dimensions in that order, and without any others of a single step."""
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
    others = [dim for dim in array.dims if dim not in (time, *space)]
    if len(space) != 2 or any(array.sizes[dim] > 1 for dim in others):
        raise InputError(
            f"{source}: {array.name} has the dimensions {some(array.dims)}, not time and two of "
            "space. Select one member or level first; give stations as a table."
        )
    return array.squeeze(others, drop=True).transpose(time, *space)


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
