"""Open-Meteo's CSV and JSON, daily or hourly, at one place or several.

The layouts follow Open-Meteo's source. A CSV holds a table of places, then one for each time step.
An hour's radiation, rain and sunshine are those of the hour before its stamp.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.weather import subdaily
from geosolar.weather.account import Account
from geosolar.weather.readers import clock, common, fields, logger
from geosolar.weather.subdaily import DAY

_PLACES_HEADER = re.compile(r"^\W*(location_id\W+)?latitude\W.*utc_offset_seconds.*\n", re.M)
_TIME_HEADER = re.compile(r"^\W*(location_id\W+)?time\W", re.M)
#: Variables without their underscores, which Open-Meteo has moved over the years. Best first.
_DAILY = {
    "temperature2mmax": "tmax",
    "temperature2mmin": "tmin",
    "temperature2mmean": "tmean",
    "shortwaveradiationsum": "rs",
    "sunshineduration": "sunshine",
    "precipitationsum": "rain",
    "rainsum": "rain",
    "relativehumidity2mmean": "rh",
    "relativehumidity2mmax": "rhmax",
    "relativehumidity2mmin": "rhmin",
    "dewpoint2mmean": "tdew",
    "windspeed10mmean": "wind",
}
_HOURLY = {
    "temperature2m": "tair",
    "shortwaveradiation": "rs",
    "sunshineduration": "sunshine",
    "precipitation": "rain",
    "rain": "rain",
    "relativehumidity2m": "rh",
    "dewpoint2m": "tdew",
    "windspeed10m": "wind",
}
_FACTS = {"latitude": "latitude", "longitude": "longitude", "altitude": "elevation"}
_ANSWER = (*_FACTS.values(), "utc_offset_seconds")
#: What the file says of a place, and that place's tables.
_Location = tuple[dict[str, str], list[Sheet]]


def matches(text: str) -> bool:
    head = text[:1000]
    if "utc_offset_seconds" not in head:
        return False
    return _is_json(head) or bool(_PLACES_HEADER.search(head) and _TIME_HEADER.search(text))


def _is_json(text: str) -> bool:
    return text[:100].lstrip().startswith(("{", "["))


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    parts, account = [], Account()
    for facts, tables in _from_json(text, name) if _is_json(text) else _from_csv(text, name):
        place: common.Place = {
            fact: common.stated_number(name, 2, fact, facts.get(key, ""))
            for fact, key in _FACTS.items()
        }
        if np.isnan(place["latitude"] + place["longitude"]):
            raise InputError(f"{name}: a place lacks its coordinates. Download the file again.")
        place["station"] = f"OpenMeteo_{place['latitude']:g}_{place['longitude']:g}"
        offset = facts.get("utc_offset_seconds", "")
        if not re.fullmatch(r"-?\d{1,5}", offset):
            raise InputError(f"{name}: {offset!r} is no utc_offset_seconds. Download it again.")

        # The daily table, which comes last, counts first.
        days = pd.DataFrame()
        for table in tables:
            has_weather = not _headers(table).keys().isdisjoint(_DAILY | _HOURLY)
            if has_weather or (table is tables[-1] and days.empty):
                part = _days(table, place, int(offset), settings)
                days = pd.DataFrame(part.columns).set_index("date").combine_first(days)
                account.sources |= part.account.sources
                account.left_out |= part.account.left_out
        if not days.empty:
            parts.append(days.rename_axis("date").reset_index().assign(**place))
    if not parts:
        raise InputError(f"{name}: has no daily or hourly weather. Ask Open-Meteo for some.")
    rows = pd.concat(parts, ignore_index=True)
    columns = {column: rows[column].to_numpy() for column in rows}
    return fields.as_reanalysis(common.Daily(name, columns, dict(settings.place), account))


def _headers(sheet: Sheet) -> dict[str, str]:
    """Each header by its variable."""
    return {header.split(" (")[0].replace("_", ""): header for header in sheet.header}


def _declared(sheet: Sheet, variables: dict[str, str]) -> dict[str, fields.Field]:
    headers = _headers(sheet)
    declared: dict[str, fields.Field] = {}
    for variable, column in variables.items():
        if variable in headers:
            declared |= fields.by_header(sheet.name, headers[variable], column)
    return declared


def _days(
    sheet: Sheet, place: common.Place, offset: int, settings: common.Settings
) -> common.Daily:
    """One table's days. `offset` is its clock's, in seconds east of UTC."""
    if re.fullmatch(r"-?\d{9,10}", sheet.row(0)[0]):
        stamps = np.nan_to_num(numbers(sheet, 0)).astype(np.int64) + offset
    else:
        dates, seconds = clock.stamps(sheet, clock.Clock(0, None), settings)
        stamps = dates.astype(np.int64) * DAY + seconds
    is_daily = len(stamps) == 1 or np.median(np.abs(np.diff(stamps))) > DAY / 2
    declared = _declared(sheet, _DAILY if is_daily else _HOURLY)
    columns, account = fields.take(sheet, declared, settings, sheet.header[:1])
    if not is_daily:
        readings = subdaily.Readings(sheet.name, stamps, columns, place, stamps_end=True)
        return logger.as_days(readings, account, {}, settings, utc=offset == 0)
    if offset == 0:
        fields.report_utc_days(sheet.name, place["longitude"], "Ask Open-Meteo for timezone=auto")
    dates = ((stamps + DAY // 2) // DAY).astype("datetime64[D]")
    return common.Daily(sheet.name, {"date": dates} | columns, place, account)


def _from_csv(text: str, name: str) -> Iterator[_Location]:
    line = _PLACES_HEADER.search(text)
    assert line is not None
    rows = fields.split(text, line[0])
    starts = [at for at, row in enumerate(rows) if {"time", "latitude"} & set(row[:2])]
    if not starts:
        raise InputError(f"{name}: its rows are not as Open-Meteo wrote them. Download it again.")
    places, *tables = (
        fields.table(name, rows[start], rows[start + 1 : end], start + 2)
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)
    )
    for number in range(len(places)):
        facts = dict(zip(places.header, places.row(number), strict=True))
        own = [_of_location(table, facts.get("location_id")) for table in tables]
        # A single row before the other tables is the current weather.
        yield facts, [table for table in own if len(table) > (0 if table is own[-1] else 1)]


def _of_location(table: Sheet, location: str | None) -> Sheet:
    if table.header[0] != "location_id":
        return table
    rows = table.texts(0) == location
    columns = [column.filter(rows) for column in table.columns[1:]]
    return replace(table, header=table.header[1:], columns=columns, lines=table.lines[rows])


def _from_json(text: str, name: str) -> list[_Location]:
    document = fields.from_json(text, name)
    locations = []
    try:
        for answer in document if isinstance(document, list) else [document]:
            tables = []
            for step in filter(answer.__contains__, ("minutely_15", "hourly", "daily")):
                series = {"time": answer[step]["time"]} | answer[step]
                header = [f"{key} ({answer[f'{step}_units'][key]})" for key in series]
                rows = [list(map(fields.cell, row)) for row in zip(*series.values(), strict=True)]
                tables.append(replace(fields.table(name, header, rows, 1), typed=True))
            locations.append(({key: fields.cell(answer.get(key)) for key in _ANSWER}, tables))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{name}: is not a whole answer of Open-Meteo ({error!r}). Download it again."
        ) from error
    return locations
