"""One reader a format, chosen by what a file holds rather than by its name."""

import re
from itertools import chain
from pathlib import Path

from geosolar.feedback import some, warn
from geosolar.files.formats import from_text, is_text, open_sheet, workbook_pages
from geosolar.files.sheet import Sheet
from geosolar.files.sources import Source
from geosolar.files.text import decode
from geosolar.weather.readers import (
    apsim,
    aquacrop,
    cabo,
    daymet,
    dssat,
    ecad,
    ghcn,
    inmet,
    inmet_api,
    knmi,
    logger,
    nasa_power,
    noaa,
    open_meteo,
    own,
    pcse,
    toa5,
    weatherlink,
)
from geosolar.weather.readers.common import Daily, Settings
from geosolar.weather.subdaily import Readings

_BY_TEXT = (dssat, apsim, toa5, open_meteo, knmi, ecad, ghcn, weatherlink, aquacrop, cabo)
#: Signs that a workbook holds one of those formats.
_OF_TEXT_FORMAT = re.compile(r"TOA5|utc_offset_seconds|YYYYMMDD|SOUID|Date & Time|Time.* Out\b")
_BY_SHEET = (inmet, inmet_api, nasa_power, noaa, daymet, pcse)


def read_source(source: Source, settings: Settings) -> Daily | Readings:
    """One file's days, or INMET's hours, which may be continued in another file."""
    opened = _open(source, settings)
    if isinstance(opened, Daily | Readings):
        return opened
    for by_sheet in _BY_SHEET:
        if by_sheet.matches(opened):
            return by_sheet.read(opened, settings)
    return read_own(opened, settings)


def _open(source: Source, settings: Settings) -> Sheet | Daily | Readings:
    """The file's table; or its weather, if its text is of a format with a reader of its own."""
    data = source.read()
    if is_text(data):
        settings.used.add("encoding")
        text = decode(data, source.name, settings.encoding)
        del data  # a long table needs the memory
        if inmet_api.is_json(text):
            return inmet_api.read(inmet_api.from_json(text, source.name), settings)
        for by_text in _BY_TEXT:
            if by_text.matches(text):
                return by_text.read(text, source.name, settings)
        return from_text(text, source.name, settings.vocabulary)

    if not data.startswith(b"PAR1"):
        settings.used.add("sheet")
    sheet = open_sheet(data, source.name, settings.vocabulary, sheet=settings.sheet)
    if _OF_TEXT_FORMAT.search(" ".join(chain(*sheet.preamble, sheet.header))):
        text = _as_text(data, source.name, settings)
        for by_text in _BY_TEXT:
            if by_text.matches(text):
                return by_text.read(text, source.name, settings)
    return sheet


def _as_text(workbook: bytes, name: str, settings: Settings) -> str:
    """The chosen sheet, or else the longest, with tabs between its cells."""
    if workbook.startswith(b"PAR1"):
        return ""
    pages = workbook_pages(workbook, name)
    rows = pages.get(settings.sheet or "") or max(pages.values(), key=len)
    return "".join("\t".join(row) + "\n" for row in rows)


def read_own(sheet: Sheet, settings: Settings) -> Daily:
    """A table of no named format, with one row a day or several."""
    reader = logger if logger.matches(sheet, settings) else own
    return reader.read(sheet, settings)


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
