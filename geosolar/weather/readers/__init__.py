"""One reader a format, chosen by what a file holds rather than by its name."""

from geosolar.files.formats import from_text, is_text, open_sheet
from geosolar.files.sources import Source
from geosolar.files.text import decode
from geosolar.weather.hourly import Hours
from geosolar.weather.readers import apsim, bdmep, dssat, inmet, nasa_power, own, portal
from geosolar.weather.readers.common import Daily, Settings


def read_source(source: Source, settings: Settings) -> Daily | Hours:
    data = source.read()
    if is_text(data):
        settings.used.add("encoding")
        text = decode(data, source.name, settings.encoding)
        for by_text in (dssat, apsim):
            if by_text.matches(text):
                return by_text.read(text, source.name, settings)
        sheet = from_text(text, source.name, settings.vocabulary)
    else:
        if not data.startswith(b"PAR1"):
            settings.used.add("sheet")
        sheet = open_sheet(data, source.name, settings.vocabulary, sheet=settings.sheet)
    for by_sheet in (inmet, bdmep, portal, nasa_power):
        if by_sheet.matches(sheet):
            return by_sheet.read(sheet, settings)
    return own.read(sheet, settings)
