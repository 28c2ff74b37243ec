"""NOAA's GHCN-Daily with a column an element: Climate Data Online's exports, and the archive's.

The elements, units and flags are those of GHCN-Daily's readme and of Climate Data Online's
documentation. No file states its units, but each system writes its numbers in its own way.
"""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.spatial.places import place_columns, with_other_columns
from geosolar.weather.readers import common, fields, noaa_gsod
from geosolar.weather.readers.fields import Field

STATION_ID = r"[A-Z]{2}[A-Z\d][A-Z\d_-]{8}"
TENTHS, METRIC, STANDARD = range(3)
#: Each element's column, and its unit in the three systems.
_ELEMENTS = {
    "TMAX": ("tmax", "0.1 °C", "°C", "°F"),
    "TMIN": ("tmin", "0.1 °C", "°C", "°F"),
    "TAVG": ("tmean", "0.1 °C", "°C", "°F"),
    "PRCP": ("rain", "0.1 mm", "mm", "in"),
    "AWND": ("wind", "0.1 m/s", "m/s", "mph"),
    "TSUN": ("sunshine", "min", "min", "min"),
    "RHAV": ("rh", "%", "%", "%"),
    "RHMX": ("rhmax", "%", "%", "%"),
    "RHMN": ("rhmin", "%", "%", "%"),
}
_PLACE = {
    "STATION": "station",
    "NAME": "name",
    "STATION_NAME": "name",
    "LATITUDE": "latitude",
    "LONGITUDE": "longitude",
    "ELEVATION": "altitude",
}
_HOTTEST_F, _HOTTEST_C = 135, 60
#: The elements that may say when the thermometers were read, best first.
TIMED = ("TMAX", "TMIN", "TOBS", "PRCP")
_FLAGS = re.compile(r"[^,]*,[^,]*,([^,]*),?(.*)")


def elements(system: int) -> dict[str, Field]:
    return {header: Field(name, of[system]) for header, (name, *of) in _ELEMENTS.items()}


def hour_read(flags: Mapping[str, str]) -> float:
    """A day's local hour of observation, from each element's "measurement,quality,source,HHMM".

    The rain's hour holds for the thermometers only if both come from one source.

    >>> [hour_read({"TMAX": flags, "PRCP": "T,,7,0730"}) for flags in (",,7", ",,S")]
    [7.5, nan]
    """
    given = [match for element in TIMED if (match := _FLAGS.match(flags.get(element, "")))]
    for source, time in (match.groups() for match in given):
        if source == given[0][1] and re.fullmatch(r"([01]\d|2[0-3])[0-5]\d|2400", time.strip()):
            hours, minutes = divmod(int(time), 100)
            return hours + minutes / 60
    return np.nan


def with_hours(weather: dict[str, Array], hours: Array) -> dict[str, Array]:
    """With `read_at`, if any day has its hour."""
    return weather if np.isnan(hours).all() else weather | {"read_at": hours}


def matches(sheet: Sheet) -> bool:
    if noaa_gsod.matches(sheet):
        return True
    if not {"STATION", "DATE"} <= set(sheet.header) or _ELEMENTS.keys().isdisjoint(sheet.header):
        return False
    code = sheet.row(0)[sheet.header.index("STATION")]
    return bool(re.fullmatch(f"(GHCND:)?{STATION_ID}", code))


def read(sheet: Sheet, settings: common.Settings) -> common.Daily:
    if noaa_gsod.matches(sheet):
        return noaa_gsod.read(sheet, settings)
    position = {header: p for p, header in enumerate(sheet.header)}
    if re.fullmatch(r"\d{4}(-\d\d)?", sheet.row(0)[position["DATE"]]):
        raise InputError(
            f"{sheet.name}: is a monthly or yearly summary, and geosolar needs days. "
            "Ask NOAA for Daily Summaries."
        )
    found = {name: position[header] for header, name in _PLACE.items() if header in position}
    found["date"] = position["DATE"]
    beside = [sheet.header[p] for p in found.values()]
    weather, account = fields.take(sheet, elements(_system(sheet, settings)), settings, beside)
    for name, source in account.sources.items():
        found[name] = position[source.header]
        # Old exports write 9999 for no value.
        weather[name] = np.where(numbers(sheet, found[name]) == 9999, np.nan, weather[name])
        if (flags := position.get(f"{source.header}_ATTRIBUTES")) is not None:
            texts, index = sheet.distinct(flags)
            failed = np.array([bool(re.match(r"[^,]*,\s*[A-Z]", text)) for text in texts])[index]
            weather[name] = fields.without_suspect(sheet.name, source.header, weather[name], failed)
    weather = with_hours(weather, _hours_read(sheet))
    parsed = place_columns(sheet, found) | {"date": common.date_column(sheet, found, settings)}
    columns = with_other_columns(sheet, found, parsed | weather)
    return common.Daily(sheet.name, dict(columns.items()), dict(settings.place), account)


def _hours_read(sheet: Sheet) -> Array:
    headers = {element: f"{element}_ATTRIBUTES" for element in TIMED}
    flags = {
        element: sheet.texts(sheet.header.index(header))
        for element, header in headers.items()
        if header in sheet.header
    }
    if not flags:
        return np.full(len(sheet), np.nan)
    index, distinct = pd.MultiIndex.from_frame(pd.DataFrame(flags).fillna("")).factorize()
    return np.array([hour_read(dict(zip(flags, row, strict=True))) for row in distinct])[index]


def _system(sheet: Sheet, settings: common.Settings) -> int:
    """Tenths are whole numbers; metric has one decimal; standard has whole °F and 0.01 inch."""
    degrees, rain = _cells(sheet, "TMAX", "TMIN", "TAVG"), _cells(sheet, "PRCP")
    sizes = [abs(float(cell)) for cell in degrees] or [0]
    wet = [float(cell) for cell in rain if float(cell)]
    has_fractions = any(size % 1 for size in sizes)
    has_hundredths = any(re.search(r"\.\d\d$", cell) for cell in rain)
    if has_fractions and not has_hundredths and np.quantile(sizes, 0.9) <= _HOTTEST_C:
        return METRIC
    if not has_fractions:
        if has_hundredths:
            return STANDARD
        is_padded = any(cell.startswith("  ") and len(cell) == 5 for cell in degrees + rain)
        if is_padded or np.median(sizes) > _HOTTEST_F:
            return TENTHS
        if len(wet) >= 3 and not any(amount % 1 for amount in wet):
            return TENTHS
        if not degrees and (len(wet) >= 5 or all("." in cell for cell in rain)):
            return METRIC
        # Only Climate Data Online puts NAME second, and it offers no tenths.
        is_whole = len(degrees) >= 5 and not any("." in cell for cell in degrees)
        if is_whole and sheet.header[:2] == ["STATION", "NAME"] and max(sizes) <= _HOTTEST_F:
            return STANDARD
    return _asked(sheet, bool(degrees), settings)


def _asked(sheet: Sheet, has_degrees: bool, settings: common.Settings) -> int:
    option, element = ("temp_unit", "TMAX") if has_degrees else ("rain_unit", "PRCP")
    choices = _ELEMENTS[element][1:]
    if (unit := getattr(settings, option)) not in choices:
        raise InputError(
            f"{sheet.name}: its numbers do not show whether NOAA gave tenths, metric units, or "
            f"Fahrenheit and inches. Give {argument(option)}: {', '.join(map(repr, choices))}.",
            remedy={option: ...},
        )
    settings.used.add(option)
    return choices.index(unit)


def _cells(sheet: Sheet, *headers: str) -> list[str]:
    """The different numbers in some columns, as they are written."""
    columns = [sheet.header.index(header) for header in headers if header in sheet.header]
    cells = [cell.replace(",", ".") for column in columns for cell in sheet.distinct(column)[0]]
    return [cell for cell in cells if re.fullmatch(r"\s*(?!-?9999)-?\d*\.?\d+", cell)]
