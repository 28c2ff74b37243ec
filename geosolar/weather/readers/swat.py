"""The daily weather of the watershed model SWAT, which has no names and a file for each variable.

- SWAT+ has a title, the place under `nbyr tstep lat lon elev`, and rows that start with the year
  and the day of the year.
- ArcSWAT's input has the first date, as YYYYMMDD, and then only the values.
- The `.tmp` and `.pcp` that ArcSWAT packs those into, whose numbers touch, are refused.

A pair of values is Tmax and Tmin. What a single one is, only the title or the file's name tells.
"""

import re
from pathlib import Path

import numpy as np

from geosolar.errors import InputError
from geosolar.files import dates
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.readers import fields
from geosolar.weather.readers.settings import Settings

_PLUS = re.compile(r".*\n\s*nbyr\s+tstep\s+lat\w*\s+lon\w*\s+elev", re.I)
_FIRST_DATE = re.compile(
    r"\s*(18|19|20)\d\d[01]\d[0-3]\d[, \t]*\n(\s*-?[\d.]{1,7}[, \t]*(-?[\d.]+ *)?(\n|$)){3}"
)
_PACKED = re.compile(r".*\n\s*Lati.*\n\s*Long.*\n\s*Elev.*\n\d{4}[ \d]{2}\d[- \d]{3}\.\d", re.I)
_SINGLE = {
    "rain": "pcp|precipitation|prec|rain",
    "rs": "slr|solar",
    "rh": "hmd|rh|humidity",
    "wind": "wnd|wind",
}


def matches(text: str) -> bool:
    head = text[: fields.HEAD]
    return bool(_PLUS.match(head) or _FIRST_DATE.match(head) or _PACKED.match(head))


def table(text: str, name: str, settings: Settings) -> Sheet:
    """The file's columns in their order, so that positions hold; a date that it lacks is last."""
    if _PACKED.match(text):
        raise InputError(
            f"{name}: is the fixed-width file that SWAT runs on, with all its gauges side by side. "
            "Give the files that it was made from: one a gauge, with YYYYMMDD on the first line."
        )
    lines = text.rstrip().split("\n")
    rows = [line.replace(",", " ").split() for line in lines]
    if _PLUS.match(text):
        if rows[2:] and rows[2][1:2] != ["0"]:
            raise InputError(f"{name}: has steps shorter than a day. Give SWAT's daily file.")
        count = len(rows[3]) - 2 if rows[3:] else 1
        header = ["year", "doy", *_variables(count, f"{Path(name).name} {lines[0]}", settings)]
        sheet = fields.table(name, header, rows[3:], 4)
        sheet.preamble = rows[:3]
        return sheet

    top = next(number for number, row in enumerate(rows) if row)
    header = _variables(len(rows[top + 1]), Path(name).name, settings)
    days = dates.date(rows[top][0]) + np.arange(len(rows) - top - 1)
    for line, row in enumerate(rows[top + 1 :], top + 2):
        if len(row) != len(header):
            raise InputError(
                f"{name}, line {line}: {len(row)} values, where the first day has {len(header)}. "
                "Each line is a day: write -99 for a missing value."
            )
    dated = [[*row, str(day)] for row, day in zip(rows[top + 1 :], days, strict=True)]
    return fields.table(name, [*header, "date"], dated, top + 2)


def _variables(count: int, title: str, settings: Settings) -> list[str]:
    """The names of `count` values; empty if they are not known, or the user names them."""
    if any(chosen.isdecimal() for chosen in settings.vocabulary.chosen.values()):
        return [""] * count
    if count == 2:
        return ["tmax", "tmin"]
    named = [n for n, signs in _SINGLE.items() if re.search(rf"\b({signs})\d*\b", words(title))]
    return named if count == len(named) == 1 else [""] * count
