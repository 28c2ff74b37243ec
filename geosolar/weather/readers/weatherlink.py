"""Davis's WeatherLink: the program's text export, and the web site's CSV.

A record is stamped at the end of its interval. The text export has its names over two rows, and
states no unit: they are whichever the program was set to show.
"""

import re
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.files.aligned import aligned_table
from geosolar.files.layout import Header
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather import subdaily
from geosolar.weather.readers import clock, common, fields, logger
from geosolar.weather.readers.fields import Field

_PROGRAM = re.compile(r'^ *"?Date[\t;," ]+Time[\t;," ]+Out[\t;," ]+Temp\b.*', re.M | re.I)
_SITE = re.compile(r'^"?Date & Time"?[,;\t].*Temp - .*', re.M)
_NAMES = {
    "tmax": "(hi|high) temp",
    "tmin": "low temp",
    "tair": "temp( out)?",
    "rh": "(out )?hum",
    "rhmax": "high hum",
    "rhmin": "low hum",
    "tdew": "dew (pt|point)",
    "wind": "(avg )?wind speed",
    "rain": "rain",
    "rs": "solar rad",
}
_WARMEST_ROOM = 48  # °C


def matches(text: str) -> bool:
    head = text[: fields.HEAD]
    return "time" in head.lower() and bool(_PROGRAM.search(head) or _SITE.search(head))


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    line = _PROGRAM.search(text) or _SITE.search(text)
    assert line is not None
    from_site = line.re is _SITE
    sheet = _table(text, name, line, from_site, settings)
    declared: dict[str, Field] = {}
    for header in sheet.header:
        plain = words(header.split(" - ")[0])
        for column, pattern in _NAMES.items():
            if re.fullmatch(pattern, plain) and from_site:
                declared |= fields.by_header(name, header, column)
            elif re.fullmatch(pattern, plain):
                declared[header] = Field(column, "W/m2" if column == "rs" else "")
    unknown_units = {} if from_site else _of_unknown_unit(sheet, settings)
    declared = {header: field for header, field in declared.items() if header not in unknown_units}

    times = clock.Clock(0, None if from_site else 1)
    dates, seconds = clock.stamps(sheet, times, settings)
    columns, account = fields.take(clock.without(sheet, times, settings), declared, settings)
    for header, option in unknown_units.items():
        reason = f"WeatherLink does not state its unit. Give {argument(option)}"
        fields.leave_out(name, account, header, reason)
    stamps = dates.astype(np.int64) * subdaily.DAY + seconds
    readings = subdaily.Readings(name, stamps, columns, settings.locate({}, name), stamps_end=True)
    return logger.as_days(readings, account, {}, settings)


def _table(
    text: str, name: str, line: re.Match[str], from_site: bool, settings: common.Settings
) -> Sheet:
    at = text.count("\n", 0, line.start())
    if not re.search("[\t;,]", line[0]):
        return _aligned(text, name, at, settings)
    rows = fields.split(text, line[0])
    names = [rows[at]] if from_site else rows[max(at - 1, 0) : at + 1]
    aligned = [*map(_over_the_weather, names[:-1]), names[-1]]
    header = [" ".join(parts).strip() for parts in zip_longest(*aligned, fillvalue="")]
    if not from_site:
        header = [cell.title() for cell in header]
    # Dashes stand for no reading, and exports that were joined repeat their names.
    body = [[] if row in names else [c if c.strip("-") else "" for c in row] for row in rows]
    return fields.table(name, header, body[at + 1 :], at + 2)


def _aligned(text: str, name: str, at: int, settings: common.Settings) -> Sheet:
    """The report that stations publish, with its columns set apart by spaces."""
    sheet = aligned_table(name, text.split("\n"), Header(at, at + 1), settings.vocabulary)
    return replace(sheet.with_rows(), header=[header.title() for header in sheet.header])


def _over_the_weather(upper_row: list[str]) -> list[str]:
    """The upper names, from the third column on, also where an editor lost the tabs before them."""
    return ["", "", *upper_row] if upper_row[0].lower() == "temp" else upper_row


def _of_unknown_unit(sheet: Sheet, settings: common.Settings) -> dict[str, str]:
    """The columns whose unit has to be asked for, each with its option."""
    if "In Temp" in sheet.header and not settings.temp_unit:
        indoors = numbers(sheet, sheet.header.index("In Temp"))
        if (indoors > _WARMEST_ROOM).sum() > (indoors <= _WARMEST_ROOM).sum():
            raise InputError(
                f"{sheet.name}: states no unit, and its indoor temperatures look like Fahrenheit. "
                f"Give {argument('temp_unit', 'F')}.",
                remedy={"temp_unit": "F"},
            )
    unknown_units = {}
    if not settings.wind_unit:
        unknown_units["Wind Speed"] = "wind_unit"
    if settings.temp_unit == "°F" and not settings.rain_unit:
        unknown_units["Rain"] = "rain_unit"
    return {header: option for header, option in unknown_units.items() if header in sheet.header}
