"""NOAA's GHCN-Daily archive with a row an element: `.dly` files, and the long CSV.

By GHCN-Daily's readme, a `.dly` line is a station's month: 21 characters, then 31 values of 5,
each with three flags. A long row is the station, date, element, value and those flags. The second
flag marks a failed check, and the time of observation may follow the third.
Values are in tenths.
"""

import re
from collections.abc import Iterator

import numpy as np

from geosolar.errors import InputError
from geosolar.files.sheet import Sheet
from geosolar.weather.readers import common, fields, noaa

_MONTH = re.compile(rf"({noaa.STATION_ID})(\d{{6}})([A-Z\d*]{{4}})(?=[ \d-]{{5}})")
_LONG = re.compile(
    rf"({noaa.STATION_ID}),(\d{{4}}-?\d\d-?\d\d),([A-Z\d*]{{4}}),(-?\d+)"
    r"(?=(?:,[^,]?,([^,]?))?),?(.*)"
)
_LONG_HEADER = re.compile(r"(ID|STATION),DATE,ELEMENT,.*", re.I)


def matches(text: str) -> bool:
    first, second, *_ = (text[:600] + "\n").split("\n")
    line = second if _LONG_HEADER.match(first) else first
    return bool(_MONTH.match(line) or _LONG.match(line))


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    declared = noaa.elements(noaa.TENTHS)
    days: dict[tuple[str, str], dict[str, str]] = {}
    lines: dict[tuple[str, str], int] = {}
    failed = set()
    flags_of: dict[tuple[str, str], dict[str, str]] = {}
    for number, (station, date, element, value, flag, flags) in _values(text, name):
        if flags and element in noaa.TIMED:
            flags_of.setdefault((station, date), {})[element] = flags
        if element in declared:
            days.setdefault((station, date), {})[element] = value
            lines.setdefault((station, date), number)
            if flag.strip():
                failed.add((station, date, element))

    keys = sorted(days)
    present = [element for element in declared if any(element in day for day in days.values())]
    rows = [[*key, *(days[key].get(element, "") for element in present)] for key in keys]
    header = ["ID", "DATE", *present]
    sheet = Sheet.from_rows(name, header, rows, [lines[key] for key in keys], typed=True)
    weather, account = fields.take(sheet, declared, settings, beside=header[:2])
    for column, source in account.sources.items():
        suspect = np.array([(*key, source.header) in failed for key in keys])
        weather[column] = fields.without_suspect(name, source.header, weather[column], suspect)
    hours = [noaa.hour_read(flags_of[key]) if key in flags_of else np.nan for key in keys]
    weather = noaa.with_hours(weather, np.array(hours))
    columns = {"station": sheet.texts(0), "date": common.date_column(sheet, {"date": 1}, settings)}
    return common.Daily(name, columns | weather, dict(settings.place), account)


def _values(text: str, name: str) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each value's line, with its station, date, element, text, quality flag and all flags."""
    for number, line in enumerate(text.split("\n"), 1):
        if row := _LONG.match(line):
            yield number, row.groups("")
        elif (month := _MONTH.match(line)) and len(line) >= 266:
            for day in range(31):
                cell = line[21 + 8 * day : 29 + 8 * day]
                if cell[:5] != "-9999":
                    date = f"{month[2]}{day + 1:02}"
                    yield number, (month[1], date, month[3], cell[:5], cell[6:7], "")
        elif line.strip() and not _LONG_HEADER.match(line):
            raise InputError(
                f"{name}, line {number}: {line[:40]!r} is not a whole row of GHCN-Daily. "
                "Download the file again."
            )
