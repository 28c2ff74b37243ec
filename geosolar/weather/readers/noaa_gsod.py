"""NOAA's Global Summary of the Day, whose headers mean what they do only in each other's company.

By its readme, values are in °F, knots and inches, and nines stand for none. A `*` marks an extreme
that was taken from the hours. A letter tells how the rain was reported.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from geosolar.errors import InputError
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.spatial.places import place_columns
from geosolar.weather.readers import common, fields
from geosolar.weather.readers.fields import Field

#: Each header's field, and its number for no value.
_FIELDS = {
    "MAX": (Field("tmax", "°F"), 9999.9),
    "MIN": (Field("tmin", "°F"), 9999.9),
    "TEMP": (Field("tmean", "°F"), 9999.9),
    "DEWP": (Field("tdew", "°F"), 9999.9),
    "WDSP": (Field("wind", "knots"), 999.9),
    "PRCP": (Field("rain", "in"), 99.99),
}
_MARKS = "*ABCDEFGHI"


def matches(sheet: Sheet) -> bool:
    """Not a copy in other units, such as R's GSODR makes: that has columns of its own."""
    header = {name.upper() for name in sheet.header}
    return {"MAX", "MIN", "DEWP", "WDSP"} <= header and header.isdisjoint({"EA", "ES", "RH"})


def read(sheet: Sheet, settings: common.Settings) -> common.Daily:
    found = sheet.find(settings.vocabulary)
    upper = [name.upper() for name in sheet.header]
    if "DA" in upper:
        found.setdefault("day", upper.index("DA"))
    if "NAME" in upper:
        found.setdefault("name", upper.index("NAME"))

    cells, declared = list(sheet.columns), {}
    for header in filter(upper.__contains__, _FIELDS):
        field, missing = _FIELDS[header]
        position = upper.index(header)
        values = _numbers(sheet, position, missing)
        cells[position] = pa.array(values, from_pandas=True)
        declared[sheet.header[position]] = field
    sheet = replace(sheet, columns=cells)
    _refuse_if_converted(sheet, upper.index("MAX"), upper.index("MIN"))

    beside = [sheet.header[position] for position in found.values()]
    weather, account = fields.take(sheet, declared, settings, beside)
    columns = place_columns(sheet, found) | {"date": common.date_column(sheet, found, settings)}
    if "STN" in (name.strip("-") for name in upper) and "WBAN" in upper and "station" in columns:
        # A station that has only a WBAN number shares this code with all others of its kind.
        wban = sheet.texts(upper.index("WBAN"))
        columns["station"] = np.where(columns["station"] == "999999", wban, columns["station"])
    place = dict(settings.place) if "station" in columns else settings.locate({}, sheet.name)
    return common.Daily(sheet.name, columns | weather, place, account)


def _numbers(sheet: Sheet, column: int, missing: float) -> np.ndarray:
    texts, index = sheet.distinct(column)
    bare = [text.strip() for text in texts]
    bare = [text.rstrip(_MARKS) if text[:-1][-1:].isdigit() else text for text in bare]
    cells = list(sheet.columns)
    cells[column] = pa.array(bare, pa.string()).take(index)
    values = numbers(replace(sheet, columns=cells), column)
    return np.where(np.isclose(values, missing), np.nan, values)


def _refuse_if_converted(sheet: Sheet, tmax: int, tmin: int) -> None:
    """Hardly a place stays between -23 and 7 °C for a year, as the same numbers in °F would."""
    highs, lows = numbers(sheet, tmax), numbers(sheet, tmin)
    if (highs < 45).sum() > 300 and not (highs >= 45).any() and not (lows < -10).any():
        raise InputError(
            f"{sheet.name}: has the headers of NOAA's GSOD, which is in °F, and values that look "
            "like °C. Rename its columns with their units, such as 'Tmax (°C)' and 'Rain (mm)'."
        )
