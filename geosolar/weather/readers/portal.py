"""Tables saved from INMET's portal, which name neither the station nor its place."""

from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.hourly import Hours
from geosolar.weather.readers import common


def matches(sheet: Sheet) -> bool:
    headers = set(map(words, sheet.header))
    return "hora utc" in headers and "data" in headers and "estacao" not in headers


def read(sheet: Sheet, settings: common.Settings) -> common.Daily | Hours:
    if any("diaria" in words(header) for header in sheet.header):
        # A conventional station: its three spot readings of humidity and wind are no daily mean.
        return common.synoptic(common.hide(sheet, "umi|vel vento.*"), {}, settings)
    return common.hourly(sheet, {}, settings)
