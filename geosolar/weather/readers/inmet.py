"""INMET's yearly archives: a file for each automatic station, with a row an hour.

The three dialects (to 2018, 2019, 2020 on) differ only in spelling, dates and missing values.
"""

from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.hourly import Hours
from geosolar.weather.readers import common


def matches(sheet: Sheet) -> bool:
    headers = [words(header) for header in sheet.header]
    return "hora utc" in headers and any("horari" in header for header in headers)


def read(sheet: Sheet, settings: common.Settings) -> Hours:
    return common.hourly(sheet, common.stated_place(sheet.name, sheet.preamble), settings)
