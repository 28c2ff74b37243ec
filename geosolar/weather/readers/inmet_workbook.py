"""INMET's old workbooks of automatic stations, with a row a day and a column an hour.

Each variable has up to 24 columns under its name, and `HORA UTC` stands over the dates. A station
has two files, with different variables. Its code is only in their names.
"""

import re
from dataclasses import replace
from pathlib import Path

from geosolar.files import layout
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.readers import common, inmet, wide_tables
from geosolar.weather.readers.common import Daily, Place, Settings
from geosolar.weather.subdaily import Readings


def matches(sheet: Sheet) -> bool:
    return "hora utc" in map(words, sheet.header[:1]) and bool(layout.hours_across(sheet.header))


def read(sheet: Sheet, settings: Settings) -> Daily | Readings:
    """As a table of INMET's portal, which has the same hours in rows."""
    place = common.stated_place(sheet.name, sheet.preamble, settings.place) | _station(sheet)
    hours = wide_tables.with_row_per_step(sheet, settings)
    return inmet.read(hours, replace(settings, place=settings.place | place))


def _station(sheet: Sheet) -> Place:
    """From a title such as `ESTAÇÃO METEOROLÓGICA AUTOMÁTICA DE VILA NOVA/GO`."""
    titles = "\n".join(" ".join(cells).strip() for cells in sheet.preamble)
    place: Place = {}
    if title := re.search(r"AUTOM.TICA (?:DE )?(.+?) ?/ ?([A-Z]{2})$", titles, re.M):
        place = {"station": title[1], "name": title[1], "state": title[2]}
    if code := re.search(r"(?<![A-Z\d])[A-Z]\d{3}(?!\d)", Path(sheet.name).name):
        place["station"] = code[0]
    return place
