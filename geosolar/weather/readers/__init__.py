"""One reader a format, chosen by what a file holds rather than by its name."""

import re
from itertools import chain
from pathlib import Path

from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.formats import PARQUET, from_text, is_text, open_sheet
from geosolar.files.sheet import Sheet
from geosolar.files.sources import Source
from geosolar.files.text import decode
from geosolar.files.workbooks import workbook_pages
from geosolar.weather.readers import (
    apsim,
    aquacrop,
    cabo,
    daymet,
    dssat,
    ecad,
    facts,
    ghcn,
    inmet,
    inmet_api,
    inmet_workbook,
    knmi,
    logger,
    long_tables,
    monthly_report,
    nasa_power,
    netcdf,
    noaa,
    open_meteo,
    own,
    own_dates,
    pcse,
    swat,
    toa5,
    weatherlink,
    wide_tables,
    workbook,
)
from geosolar.weather.readers.common import Daily, Settings
from geosolar.weather.subdaily import Readings

_BY_TEXT = (dssat, apsim, toa5, open_meteo, knmi, ecad, ghcn, weatherlink, aquacrop, cabo)
#: Signs that a workbook holds one of those formats.
_OF_TEXT_FORMAT = re.compile(r"TOA5|utc_offset_seconds|YYYYMMDD|SOUID|Date & Time|Time.* Out\b")
_BY_SHEET = (inmet, inmet_api, nasa_power, noaa, daymet, pcse)
#: Formats that, once they are a table, are read as the user's own.
_WITH_A_SHAPE_OF_THEIR_OWN = (monthly_report, swat)
_ROWS_TO_GUESS_FROM = 2000


def read_source(source: Source, settings: Settings) -> Daily | Readings:
    """One file's days, or INMET's hours, which may be continued in another file."""
    opened = _open(source, settings)
    return opened if isinstance(opened, Daily | Readings) else _read_sheet(opened, settings)


def _open(source: Source, settings: Settings) -> Sheet | Daily | Readings:
    """The file's table; or its weather, if its text is of a format with a reader of its own."""
    data = source.read()
    if netcdf.matches(data):
        return netcdf.read(data, source.name, settings, read_own)
    if data.startswith(PARQUET):
        return open_sheet(data, source.name, settings.vocabulary)
    if is_text(data):
        settings.used.add("encoding")
        text = decode(data, source.name, settings.encoding)
        del data  # a long table needs the memory
        return _open_text(text, source.name, settings)

    settings.used |= {"sheet", "header_row"}
    sheet = workbook.table_in(data, source.name, settings, _read_sheet)
    if _OF_TEXT_FORMAT.search(" ".join(chain(*sheet.preamble, sheet.header))):
        text = _as_text(data, source.name, settings)
        for by_text in _BY_TEXT:
            if by_text.matches(text):
                return by_text.read(text, source.name, settings)
    return sheet


def _open_text(text: str, name: str, settings: Settings) -> Sheet | Daily | Readings:
    if inmet_api.is_json(text):
        return inmet_api.read(inmet_api.from_json(text, name), settings)
    for by_text in _BY_TEXT:
        # Passing over the names is the way out of a WeatherLink report that cannot be split.
        if by_text.matches(text) and not (by_text is weatherlink and settings.header_row == 0):
            return by_text.read(text, name, settings)
    for by_shape in _WITH_A_SHAPE_OF_THEIR_OWN:
        if by_shape.matches(text) and settings.header_row is None:
            return by_shape.table(text, name, settings)
    settings.used.add("header_row")
    return from_text(text, name, settings.vocabulary, settings.header_row)


def _as_text(data: bytes, name: str, settings: Settings) -> str:
    """A workbook's chosen sheet, or else the longest, with tabs between its cells."""
    pages = workbook_pages(data, name)
    rows = pages.get(settings.sheet or "") or max(pages.values(), key=len)
    return "".join("\t".join(row) + "\n" for row in rows)


def _read_sheet(sheet: Sheet, settings: Settings) -> Daily | Readings:
    if inmet_workbook.matches(sheet):
        return inmet_workbook.read(sheet, settings)
    for by_sheet in _BY_SHEET:
        if by_sheet.matches(sheet):
            return by_sheet.read(sheet, settings)
    return read_own(sheet, settings)


def read_own(sheet: Sheet, settings: Settings) -> Daily:
    """A table of no named format: first its shape, then one row a day or several."""
    vocabulary = settings.vocabulary
    try:
        sheet = sheet.with_positions(vocabulary)
        sheet = wide_tables.with_row_per_step(sheet, settings)
        sheet = long_tables.with_column_per_variable(sheet, settings)
        sheet = facts.without_unsigned_columns(sheet, settings)
        if not sheet.typed and not vocabulary.score(sheet.header) and not vocabulary.chosen:
            own_dates.refuse_wide(sheet, {})
            raise sheet.lacks("date or weather")
        reader = logger if logger.matches(sheet, settings) else own
        return reader.read(sheet, settings)
    except InputError:
        settings.refused[sheet.name] = sheet.top(_ROWS_TO_GUESS_FROM)
        raise


def without_companions(files: list[Source], settings: Settings) -> list[Source]:
    """The files of weather, without those that come with them. ECA&D's lists give the places."""
    names = [Path(file.name).name.lower() for file in files]
    has_ecad = any(re.match(r"\w\w_(sta|sou)id\d+\.txt", name) for name in names)
    has_aquacrop = any(name.endswith((".tnx", ".plu")) for name in names)
    weather, others = [], []
    for file, name in zip(files, names, strict=True):
        if has_ecad and name in ecad.LISTS:
            # A station's own place counts before that of one of its sources.
            places = ecad.places(file.read().decode("utf-8", "replace"), file.name)
            known = settings.listed_places
            settings.listed_places = known | places if name == "stations.txt" else places | known
        elif has_aquacrop and name.endswith(aquacrop.OTHER_SUFFIXES):
            others.append(file.name)
        else:
            weather.append(file)
    if others:
        warn(f"Skipped {some(others)}: of AquaCrop's files, only temperature and rain are read.")
    return weather
