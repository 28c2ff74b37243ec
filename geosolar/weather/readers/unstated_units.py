"""Whether a column that states no unit can be in the standard one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather import units
from geosolar.weather.account import ASSUMED, ColumnSource

#: A column is not in the standard unit if many values pass these.
_HIGHEST = {"tmax": 57, "tair": 57, "tmean": 50, "tmin": 45, "tdew": 45}
_HIGHEST_MEDIAN = {"wind": (15, "km/h or km/day"), "sunshine": (24, "min or s")}
#: Each unit's name in a message, and the text that gives it.
_SCALES = {
    "°F": ("Fahrenheit", "F"),
    "K": ("kelvin", "K"),
    "0.1 °C": ("tenths of a degree", "0.1C"),
}
#: °C. Hardly a climate has a wider range on most days.
_WIDEST_RANGE = 26
#: Few days have so many metres of rain, and few records never reach so many millimetres.
_MOST_METRES = 0.5

_Sources = Mapping[str, ColumnSource]


def is_era5_rain(values: Array, sources: _Sources) -> bool:
    """Whether rain is in metres, as ERA5 gives it: under its name, and beside its kelvin."""
    rain = sources["rain"]
    return (
        rain.unit_from == ASSUMED
        and words(rain.header) in ("total precipitation", "total precipitation sum")
        and any(source.unit == "K" for source in sources.values())
        and not (values >= _MOST_METRES).any()
    )


def check(
    sheet: Sheet, found: Mapping[str, int], name: str, values: Array, sources: _Sources
) -> None:
    """Refuse the `values` of the column `name`, if they cannot be in the standard unit."""
    values = values[~np.isnan(values)]
    if not len(values):
        return
    if name in _HIGHEST:
        _check_celsius(sheet, found, name, values, sources)
    elif name == "rain" and _is_too_fine(values):
        doubt = f"values up to {values.max():.2g} are hardly mm (perhaps m, or a rate)"
        raise _refusal(sheet, name, sources, doubt)
    elif name in _HIGHEST_MEDIAN and len(values) > 2:
        highest, likely = _HIGHEST_MEDIAN[name]
        if (typical := np.median(values, overwrite_input=True)) > highest:
            standard = units.standard(name)
            doubt = f"values around {typical:.4g} cannot be {standard} (perhaps {likely})"
            raise _refusal(sheet, name, sources, doubt)


def _is_too_fine(rain: Array) -> bool:
    """Whether it never rains much, and most amounts are finer than any gauge tells."""
    if rain.max() >= _MOST_METRES:
        return False
    amounts = np.unique(rain[rain > 0])
    is_fine = (amounts < 0.05) & (amounts != amounts.round(2))
    return len(amounts) >= 3 and bool(is_fine.mean() > 0.5)


def _check_celsius(
    sheet: Sheet, found: Mapping[str, int], name: str, values: Array, sources: _Sources
) -> None:
    for other, source in sources.items():
        if other in units.TEMPERATURES and source.unit != "°C":
            raise _refusal(sheet, name, sources, f"{source.header!r} is in {source.unit}")

    # A few wild readings, or one code for a missing value, are faults and not another unit.
    wild = values[(values > _HIGHEST[name]) | (values < -90)]
    many = len(wild) >= 0.05 * len(values) and len(np.unique(wild)) >= 3
    if not many and len(wild) <= max(len(values) / 2, 1):
        return
    if 0 < np.median(wild) <= 125:
        unit = "°F"
    elif values.min() > 220 and values.max() < 335 and (values % 1).any():
        unit = "K"
    else:
        unit = "0.1 °C"

    twin = {"tmax": "tmin", "tmin": "tmax"}.get(name, "")
    if twin in sources and sources[twin].unit_from == ASSUMED:
        own_header, twin_header = sources[name].header, sources[twin].header
        if _differs(name, values, unit, numbers(sheet, found[twin])):
            raise InputError(
                f"{sheet.name}: {own_header!r} and {twin_header!r} differ in unit, and state none: "
                f"the first looks like {unit}, and the second like °C. Write each one's unit in "
                f"its header, as in '{own_header} ({unit})' and '{twin_header} (°C)'.",
                remedy={},
            )
    scale, typed = _SCALES[unit]
    likely = f"{scale}, {argument('temp_unit', typed)}"
    doubt = f"values such as {wild.max():g} cannot be °C (perhaps {likely})"
    raise _refusal(sheet, name, sources, doubt, typed)


def _differs(name: str, values: Array, unit: str, twin: Array) -> bool:
    """Whether the other extreme gives a likely range in °C, and none in the `unit` of `values`."""
    twin = twin[~np.isnan(twin)]
    if not len(twin):
        return False
    own = np.median(units.convert(name, values, unit))
    sign = 1 if name == "tmax" else -1
    in_celsius = sign * (own - np.median(twin))
    in_unit = sign * (own - np.median(units.convert(name, twin, unit)))
    return bool(0 < in_celsius < _WIDEST_RANGE and not 0 < in_unit < _WIDEST_RANGE)


def _refusal(sheet: Sheet, name: str, sources: _Sources, doubt: str, unit: Any = ...) -> InputError:
    option = units.OPTIONS.get(units.QUANTITY[name])
    return InputError(
        f"{sheet.name}, column {sources[name].header!r}: states no unit, and {doubt}. "
        f"Give the unit {f'with {argument(option)}' if option else 'in its header'}.",
        remedy={option: unit} if option else {},
    )
