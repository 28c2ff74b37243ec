"""NASA POWER's daily series at a point."""

import re
from dataclasses import replace

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import held_warnings
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.readers import common, fields, own_dates
from geosolar.weather.units import stated

_RADIATION = "ALLSKY_SFC_SW_DWN"


def matches(sheet: Sheet) -> bool:
    """By its parameters' names, so that a file without its header block is asked for the unit."""
    return _RADIATION in map(str.upper, sheet.header) or any(
        words(cell) == "begin header" for cells in sheet.preamble for cell in cells
    )


def read(sheet: Sheet, settings: common.Settings) -> common.Daily:
    sheet = replace(sheet, header=[name.upper() for name in sheet.header])
    lines = [",".join(cells).rstrip(", ") for cells in sheet.preamble]
    if "HR" in sheet.header or "LAT" in sheet.header or "ANN" in sheet.header:
        raise InputError(
            f"{sheet.name}: is not a daily series at one point. "
            "Ask NASA POWER for Single Point, Daily, as CSV."
        )
    _refuse_months(sheet, settings)
    place: common.Place = {}
    patterns = {"latitude": r"latitude\s+(\S+)", "longitude": r"longitude\s+(\S+)"}
    for number, line in enumerate(lines, 1):
        for name, pattern in (patterns | {"altitude": r"=\s*(\S+) meters"}).items():
            if match := re.search(pattern, line, re.I):
                place[name] = common.stated_number(sheet.name, number, name, match[1])
    if patterns.keys() <= place.keys():
        place["station"] = f"POWER_{place['latitude']:g}_{place['longitude']:g}"

    # Each parameter's unit ends its line of the header block.
    units = dict(re.findall(r"^(\w+)\s.*(\([^()]*\))$", "\n".join(lines), re.M))
    header = [f"{name} {units.get(name, '')}".strip() for name in sheet.header]
    if _RADIATION in sheet.header and not stated(
        "rs", units.get(_RADIATION, settings.rs_unit or "")
    ):
        raise InputError(
            f"{sheet.name}: the header gives no unit for {_RADIATION}. Give {argument('rs_unit')}.",
            remedy={"rs_unit": ...},
        )
    if _is_utc(lines, sheet.name):
        remedy = "Ask NASA POWER for Local Solar Time (LST)"
        fields.report_utc_days(sheet.name, place.get("longitude"), remedy)
    return fields.as_reanalysis(common.daily(replace(sheet, header=header), place, settings))


def _refuse_months(sheet: Sheet, settings: common.Settings) -> None:
    """Before the unit is asked for, since no unit makes days of them."""
    with held_warnings():  # reading the days gives them
        found = sheet.find(settings.vocabulary)
        own_dates.refuse_without_days(sheet, found)
        days = common.date_column(sheet, found, settings, "dmy")
    own_dates.refuse_monthly(sheet, days, found, settings)


def _is_utc(header_lines: list[str], file: str) -> bool:
    """By the header's line of dates. Older files say so only in their name."""
    stated = re.search(r"^Dates.* in (UTC|LST)", "\n".join(header_lines), re.M)
    return stated[1] == "UTC" if stated else bool(re.search(r"POWER_[^/\\]*_UTC[^/\\]*$", file))
