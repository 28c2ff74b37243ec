"""KNMI's daily data, with the names and units of the legend that heads each file."""

import re

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.weather.readers import common, fields
from geosolar.weather.readers.fields import Field

_HEADER = re.compile(r"^[#\" ]*STN[,;\t\" ]+YYYYMMDD[\" ]*[,;\t].*", re.M)
_STATION = re.compile(
    r"^[#\" ]*(\d+):?\s+(-?\d+\.\d+)\s+(-?\d+\.\d+)\s+(-?[\d.]+)\s+([^;\t\n]*)", re.M
)
_FIELDS = {
    "TX": Field("tmax", "0.1 °C"),
    "TN": Field("tmin", "0.1 °C"),
    "TG": Field("tmean", "0.1 °C"),
    "Q": Field("rs", "J/cm2"),
    "SQ": Field("sunshine", "0.1 h"),
    "RH": Field("rain", "0.1 mm"),
    "RD": Field("rain", "0.1 mm"),
    "UG": Field("rh", "%"),
    "UX": Field("rhmax", "%"),
    "UN": Field("rhmin", "%"),
    "FG": Field("wind", "0.1 m/s"),
}
#: The UTC hour at which the rain-gauge stations read RD.
_GAUGE_UTC = 8.0


def matches(text: str) -> bool:
    head = text[: 2 * fields.HEAD]
    return "YYYYMMDD" in head and bool(_HEADER.search(head))


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    line = _HEADER.search(text)
    assert line is not None
    header, *rows = fields.split(text[line.start() :], line[0])
    header[0] = "STN"
    if {"HH", "H"} & set(header):
        raise InputError(f"{name}: holds KNMI's hours. Download its daily data (daggegevens).")
    sheet = fields.table(name, header, rows, text.count("\n", 0, line.start()) + 2)
    weather, account = fields.take(sheet, _FIELDS, settings, beside=header[:2])
    for column in filter(weather.__contains__, ("rain", "sunshine")):
        weather[column] = np.where(weather[column] == -0.1, 0, weather[column])  # -1 is a trace

    codes = sheet.texts(0)
    columns = {"station": codes, "date": common.date_column(sheet, {"date": 1}, settings)} | weather
    places = pd.DataFrame.from_dict(_stations(text[: line.start()], name), orient="index")
    columns |= {str(fact): values.to_numpy() for fact, values in places.reindex(codes).items()}
    place = settings.place | ({"rain_utc": _GAUGE_UTC} if "RD" in header else {})
    return common.Daily(name, columns, place, account)


def _stations(legend: str, file: str) -> dict[str, common.Place]:
    """The places that the legend lists, by code."""
    places: dict[str, common.Place] = {}
    for number, line in enumerate(legend.split("\n"), 1):
        if match := _STATION.match(line):
            places[match[1]] = {"name": match[5].strip(' ,"')}
            for group, fact in enumerate(("longitude", "latitude", "altitude"), 2):
                places[match[1]][fact] = common.stated_number(file, number, fact, match[group])
    return places
