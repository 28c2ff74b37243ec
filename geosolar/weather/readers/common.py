"""What the readers share: header blocks, dates, and a file's days."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.files import dates, numbers, spelling
from geosolar.files.sheet import Sheet
from geosolar.files.text import tidy, words
from geosolar.spatial.places import PLACE_WORDS
from geosolar.weather import names
from geosolar.weather.account import Account, ColumnSource
from geosolar.weather.origin import ORIGIN, origins_in_comments
from geosolar.weather.readers.columns import measurements as measurements
from geosolar.weather.readers.settings import Place as Place
from geosolar.weather.readers.settings import Settings as Settings
from geosolar.weather.subdaily import Readings

#: The UTC hour at which INMET reads the rain of the past 24 hours.
INMET_RAIN_UTC = 12.0


@dataclass
class Daily:
    """One file's days. `place` holds what is the same on every row."""

    name: str
    columns: Mapping[str, Any]
    place: Place
    account: Account = field(default_factory=Account)
    #: Of a logger that another file may continue: each station's readings, and its count of rows.
    logged: list[tuple[Readings, int]] = field(default_factory=list)


_SIDE = "( o?[nsewo]| sul| sur| south| norte| north| oeste| west| leste| east)?"
_ANGLE = f"( graus| deg| degrees)?( o)?{_SIDE}"
# INMET's files of 2019 have a question mark for each accented letter.
_FACTS = {
    "station": r"(codigo|code|cod)( da)?( estacao| estacion| wmo| omm)?|station (code|id|number)",
    "name": r"nome|nombre|estac ?a?o|estacion|station( name)?|site",
    "latitude": rf"lat(itude?)?{_ANGLE}",
    "longitude": rf"lon(g|gitude?)?{_ANGLE}",
    "altitude": r"(altitude?|elev(ation)?)( m| metros)?",
    "state": "uf",
    "region": "regi ?a?o",
}


def stated_place(file: str, lines: list[list[str]]) -> Place:
    """The station that a block of `key: value` lines describes."""
    place: Place = {}
    for number, cells in enumerate(lines, 1):
        key, *rest = re.split(r"[:=;]+", ";".join(cells), maxsplit=1)
        value = tidy(rest[0].strip(" ;")) if rest else ""
        name = next((n for n, keys in _FACTS.items() if re.fullmatch(keys, words(key))), None)
        if name in ("latitude", "longitude", "altitude"):
            place[name] = stated_number(file, number, name, value)
            if name != "altitude" and spelling.is_south_or_west(key):
                place[name] = -abs(place[name])
        elif name:
            place[name] = value
    return place


def stated_number(file: str, line: int, name: str, text: str) -> float:
    text = re.sub(r"\s*(m|\(.*\)|!.*)$", "", text).replace(";", ",")
    try:
        value = spelling.number(text) if name == "altitude" else spelling.coordinate(text, name)
    except ValueError:
        value = np.inf
    if value in numbers.MISSING_CODES:
        return np.nan
    if abs(value) > {"latitude": 90, "longitude": 180, "altitude": 9000}[name]:
        raise InputError(f"{file}, line {line}: {text!r} is not a {name}. Correct the header.")
    return value


def hide(sheet: Sheet, pattern: str) -> Sheet:
    """Blank the headers that would be mistaken for a wanted column."""
    return replace(
        sheet, header=["" if re.fullmatch(pattern, words(h)) else h for h in sheet.header]
    )


def date_column(
    sheet: Sheet, found: Mapping[str, int], settings: Settings, usual_order: str | None = None
) -> Array:
    """Each row's date. `usual_order` is the format's own, which the user's overrides."""
    order = settings.date_order or usual_order
    if settings.date_order and _has_day_or_month_first(sheet, found):
        settings.used.add("date_order")
    if "date" in found:
        return dates.dates(sheet, found["date"], order)
    if {"year", "month", "day"} <= found.keys():
        return dates.dates_from_parts(sheet, found["year"], found["month"], found["day"])
    if "year" in found and (day := found.get("doy", found.get("day"))) is not None:
        return dates.dates_from_parts(sheet, found["year"], None, day)
    if "day" in found and len(sheet.row(0)[found["day"]]) > 4:
        return dates.dates(sheet, found["day"], order)
    raise sheet.lacks("date (or year, month and day, or year and day of year)")


def _has_day_or_month_first(sheet: Sheet, found: Mapping[str, int]) -> bool:
    column = found.get("date", found.get("day"))
    if column is None:
        return False
    return any(re.match(r"\s*\d\d?\D\d", text) for text in sheet.distinct(column)[0])


def note_columns(sheet: Sheet, found: Mapping[str, int], settings: Settings) -> None:
    """Complete a file's account with its date, its place and the columns that were not taken."""
    account = settings.account(sheet.name)
    of_date = ("date",) if "date" in found else ("year", "month", "day", "doy")
    date = " + ".join(sheet.header[found[name]] for name in of_date if name in found)
    first = {"date": ColumnSource(date or "a column with no name")}
    first |= {
        name: ColumnSource(sheet.header[found[name]]) for name in PLACE_WORDS if name in found
    }
    account.sources = first | account.sources
    taken = {position for name, position in found.items() if name not in names.MEASURED}
    taken |= {found[name] for name in account.sources if name in found}
    for position, header in enumerate(sheet.header):
        if header and position not in taken:
            known = settings.vocabulary.recognise(header)
            account.left_out.setdefault(header, "in doubt" if known else "not recognised")


def daily(sheet: Sheet, place: Place, settings: Settings, usual_order: str | None = "dmy") -> Daily:
    """A publisher's file with one row a day."""
    found = sheet.find(settings.vocabulary)
    columns = {"date": date_column(sheet, found, settings, usual_order)}
    columns |= measurements(sheet, found, settings, by_format=True)
    note_columns(sheet, found, settings)
    return Daily(sheet.name, columns, settings.locate(place, sheet.name))


def with_stated_origins(days: Daily, text: str) -> Daily:
    """A crop model's file, with the origin of its radiation if geosolar wrote it."""
    origins = origins_in_comments(text, days.columns["date"])
    if origins is None or "rs" not in days.columns:
        return days
    return replace(days, columns={**days.columns, ORIGIN: origins})
