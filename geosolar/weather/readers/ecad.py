"""ECA&D's series: a file for each element of a station, in the units that ECA&D's headers give.

A value's quality code is 0 if it is valid, 1 if suspect and 9 if missing.
"""

import re

from geosolar.files.numbers import numbers
from geosolar.weather.readers import common, fields
from geosolar.weather.readers.fields import Field

_HEADER = re.compile(r"^ *(STAID[ ,;\t]+)?(SOUID[ ,;\t]+)?DATE[ ,;\t]+(\w\w)[ ,;\t]+Q_\3\b.*", re.M)
_LIST_HEADER = re.compile(r"^ *STAID *,.*\bLAT *, *LON *, *HGHT.*", re.M)
_FIELDS = {
    "TX": Field("tmax", "0.1 °C"),
    "TN": Field("tmin", "0.1 °C"),
    "TG": Field("tmean", "0.1 °C"),
    "QQ": Field("rs", "W/m2"),
    "SS": Field("sunshine", "0.1 h"),
    "RR": Field("rain", "0.1 mm"),
    "HU": Field("rh", "%"),
    "FG": Field("wind", "0.1 m/s"),
}
#: What ECA&D's zips hold beside the series.
LISTS = ("stations.txt", "sources.txt", "elements.txt", "metadata.txt", "date_timestamp.txt")


def matches(text: str) -> bool:
    head = text[: fields.HEAD]
    return "Q_" in head and bool(_HEADER.search(head))


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    line = _HEADER.search(text)
    assert line is not None
    header, *rows = fields.split(text[line.start() :], line[0])
    sheet = fields.table(name, header, rows, text.count("\n", 0, line.start()) + 2)
    if "DATE" not in header or f"Q_{line[3]}" not in header:
        raise sheet.lacks("date")
    quality = f"Q_{line[3]}"
    weather, account = fields.take(sheet, _FIELDS, settings, ("STAID", "SOUID", "DATE", quality))
    invalid = numbers(sheet, header.index(quality)) > 0
    columns = {"date": common.date_column(sheet, {"date": header.index("DATE")}, settings)}
    for column, values in weather.items():
        columns[column] = fields.without_suspect(name, line[3], values, invalid)

    if "STAID" in header:
        codes = sheet.texts(header.index("STAID"))
        if len(set(codes)) > 1:
            return common.Daily(name, {"station": codes} | columns, dict(settings.place), account)
        code = codes[0]
    else:
        stated = re.search(r"STAID: *(\d+)", text[: line.start()])
        code = stated[1] if stated else None
    place = settings.listed_places.get(code or "", {}) | {"station": code}
    return common.Daily(name, columns, settings.locate(place, name), account)


def places(text: str, name: str) -> dict[str, common.Place]:
    """The stations in ECA&D's list of stations or of sources, by code."""
    line = _LIST_HEADER.search(text)
    if line is None:
        return {}
    found: dict[str, common.Place] = {}
    for number, row in enumerate(text.split("\n"), 1):
        # A name may hold commas, so the place is found by its spelling, +52:06:00.
        pattern = r" *(\d+),(?: *\d+,)?(.*),\w\w, *([-+][\d:]+), *([-+][\d:]+), *(-?\d+)"
        if match := re.match(pattern, row):
            found[match[1]] = {"name": match[2].strip()}
            for group, fact in enumerate(("latitude", "longitude", "altitude"), 3):
                found[match[1]][fact] = common.stated_number(name, number, fact, match[group])
    return found
