"""Exports of INMET's database BDMEP: daily, hourly, and the text of its older site."""

import re
from dataclasses import replace
from pathlib import Path

from geosolar.errors import InputError
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.hourly import Hours
from geosolar.weather.readers import common


def matches(sheet: Sheet) -> bool:
    return "data medicao" in map(words, sheet.header) or _is_old(sheet)


def _is_old(sheet: Sheet) -> bool:
    return list(map(words, sheet.header[:3])) == ["estacao", "data", "hora"]


def read(sheet: Sheet, settings: common.Settings) -> common.Daily | Hours:
    place = common.stated_place(sheet.name, sheet.preamble)
    if _is_old(sheet):
        return _read_old(sheet, place, settings)
    if code := re.match(r"dados_([A-Z\d]\d{3,4})_", Path(sheet.name).name):
        place.setdefault("station", code[1])  # for files that lost their header block
    headers = " ".join(map(words, sheet.header))
    if "mensal" in headers:
        raise InputError(
            f"{sheet.name}: is a monthly BDMEP export (Mensal), and geosolar needs days. "
            "Ask BDMEP for daily or hourly data."
        )
    if "hora medicao" in headers:
        return common.hourly(sheet, place, settings)
    # The daily rain of automatic stations also ends at 12 UTC.
    place["rain_utc"] = common.INMET_RAIN_UTC
    return common.daily(sheet, place, settings)


def _read_old(sheet: Sheet, place: common.Place, settings: common.Settings) -> common.Daily:
    """Tmax and sunshine stand on a date's 0000 row, Tmin and rain on its 1200 row."""
    header = [name for cell in sheet.header for name in re.split(r"(?<=Vento)(?=Insolacao)", cell)]
    sheet = replace(sheet, header=header[: len(sheet.header)])
    place["station"] = sheet.texts(0)[0]
    place["name"] = re.sub(r"\s+(-\s*\w\w\s*)?\(OMM.*", "", place.get("name", ""))
    return common.synoptic(common.hide(sheet, "umidaderelativa|velocidadevento"), place, settings)
