"""Daymet's single pixel. By its guide, `srad` is the mean over the `dayl` seconds of daylight."""

import re
from dataclasses import replace

import numpy as np

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.physics import sun
from geosolar.weather.readers import common, fields
from geosolar.weather.readers.fields import Field
from geosolar.weather.subdaily import DAY, HOUR

#: By plain words, since R's daymetr writes `srad (W/m^2)` as `srad..W.m.2.`.
_FIELDS = {
    "tmax deg c": Field("tmax", "°C"),
    "tmin deg c": Field("tmin", "°C"),
    "srad w m 2": Field("rs", "W/m2"),
    "prcp mm day": Field("rain", "mm"),
    "vp pa": Field("ea", "Pa"),
}
_FACTS = {"latitude": "Latitude", "longitude": "Longitude", "altitude": "Elevation"}


def matches(sheet: Sheet) -> bool:
    if "yday" not in sheet.header or "year" not in sheet.header:
        return False
    plain = set(map(words, sheet.header))
    is_named = any("Daymet" in cell for cells in sheet.preamble for cell in cells)
    return (is_named or {"dayl s", "srad w m 2"} <= plain) and not plain.isdisjoint(_FIELDS)


def read(sheet: Sheet, settings: common.Settings) -> common.Daily:
    place: common.Place = {}
    for number, cells in enumerate(sheet.preamble, 1):
        for fact, label in _FACTS.items():
            if match := re.search(rf"{label}:\s*(\S+)", " ".join(cells)):
                place[fact] = common.stated_number(sheet.name, number, fact, match[1])
    if {"latitude", "longitude"} <= place.keys():
        place["station"] = f"Daymet_{place['latitude']:g}_{place['longitude']:g}"
    place = settings.locate(place, sheet.name)

    plain = [re.sub("^dayl .*", "dayl s", words(header)) for header in sheet.header]
    found = {"year": plain.index("year"), "doy": plain.index("yday")}
    dates = common.date_column(sheet, found, settings)
    declared = {
        header: _FIELDS[words(header)] for header in sheet.header if words(header) in _FIELDS
    }
    columns, account = fields.take(sheet, declared, settings, ("year", "yday"))
    if "rs" in columns:
        if "dayl s" in plain:
            daylight = numbers(sheet, plain.index("dayl s"))
            account.left_out.pop(sheet.header[plain.index("dayl s")], None)
        elif "latitude" in place:
            daylight = HOUR * sun.daylight_hours(place["latitude"], numbers(sheet, found["doy"]))
        else:
            raise InputError(
                f"{sheet.name}: srad is a mean over daylight, whose length is not given. "
                f"Download dayl too, or give {argument('latitude')}.",
                remedy={"latitude": ...},
            )
        columns["rs"] = np.round(columns["rs"] * daylight / DAY, 4)
        account.sources["rs"] = replace(account.sources["rs"], unit="W/m2 over daylight")
    return fields.as_modelled(common.Daily(sheet.name, {"date": dates} | columns, place, account))
