"""The "monthly climatological summary" of home stations: WeatherLink, Cumulus, WeeWX and others.

It has a row for each day, under a title that names the month and a line that gives the units. The
first HIGH is the temperature's, and a second one the wind's. A file may hold several months.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.files import dates, layout
from geosolar.files.aligned import aligned_table
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.readers import fields
from geosolar.weather.readers.settings import Settings

_NAMES = re.compile(
    r"^ *(day|d[ií]a) +\w+\.? +(high|m[aá]x\.?|alta) +(time|hora) +(low|m[ií]n\.?|baja|baixa) .*",
    re.I | re.M,
)
_RAIN, _WIND = "rain|lluvia|chuva|precip", "wind(?: speed)?|viento|vento"
_PLACE_NOT_SET = re.compile(r"\s*ELEV:\s*0 \w+\s+LAT:\s+LONG:\s*$")
_DAY = re.compile(r"\s{0,4}\d\d?(\s|$)")


def matches(text: str) -> bool:
    head = text[: fields.HEAD]
    return "    " in head and bool(_NAMES.search(head))


def table(text: str, name: str, settings: Settings) -> Sheet:
    """The days of every month in the file, under headers with their units."""
    lines = text.expandtabs().split("\n")
    starts = [number for number, line in enumerate(lines) if _NAMES.match(line)]
    months, top = [], 0
    for start in starts:
        month = _month(lines, top, start, name, settings)
        months.append(month)
        top = int(month.lines[-1])
    if any(month.header != months[0].header for month in months):
        raise InputError(
            f"{name}: its months differ in columns or units. Save each in its own file."
        )
    columns = [pa.concat_arrays(each) for each in zip(*(m.columns for m in months), strict=True)]
    return replace(months[0], columns=columns, lines=np.concatenate([m.lines for m in months]))


def _month(lines: list[str], top: int, start: int, name: str, settings: Settings) -> Sheet:
    """The report whose titles follow the line `top`, and whose names are on the line `start`."""
    end = start + 1 + layout.is_rule("".join(lines[start + 1 : start + 2]))
    while end < len(lines) and _DAY.match(lines[end]):
        end += 1
    block = [""] * start + lines[start:end]  # so that the lines keep their numbers
    header = layout.Header(start, start + 1)
    sheet = aligned_table(name, block, header, settings.vocabulary).with_rows()

    titles = lines[top:start]
    periods = [period for period in map(dates.period_in_title, titles) if None not in period]
    if not periods:
        raise InputError(
            f"{name}, line {start + 1}: no title above these days names their month. Add one, "
            "such as 'March 2021'."
        )
    year, month = periods[-1]
    days = pa.array([f"{year}-{month:02}-{day:0>2}" for day in sheet.texts(0)])

    plain = list(map(words, sheet.header))
    degrees = _unit("temperatur[ae]", titles)
    positions = {f"Mean temp{degrees}": 1, f"High temp{degrees}": 2, f"Low temp{degrees}": 4}
    for position, word in enumerate(plain):
        if re.fullmatch(_RAIN, word):
            positions.setdefault(f"Rain{_unit(_RAIN, titles)}", position)
        elif word in ("speed", "avg") and (_unit(_WIND, titles) or settings.wind_unit):
            positions.setdefault(f"Avg wind speed{_unit(_WIND, titles)}", position)
        elif word in ("speed", "avg"):
            warn(f"{name}: left out the wind, which has no unit. Give {argument('wind_unit')}.")
    used = {0, *positions.values()}
    account = settings.account(name)
    account.left_out |= {h: "not used" for p, h in enumerate(sheet.header) if h and p not in used}
    columns = [days, *(sheet.columns[position] for position in positions.values())]
    facts = [[line] for line in titles if not _PLACE_NOT_SET.match(line)]
    return Sheet(name, ["date", *positions], columns, sheet.lines, facts)


def _unit(quantity: str, titles: list[str]) -> str:
    """The unit in brackets that follows a quantity's name, with a space before it."""
    stated = re.findall(rf"(?:{quantity})\s*(\([^()]+\))", "\n".join(titles), re.I)
    return f" {stated[-1]}" if stated else ""
