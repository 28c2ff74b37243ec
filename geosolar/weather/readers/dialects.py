"""Publishers whose bare headers mean what they do only in each other's company.

Alone, `vv` is a wind speed and `wspd` is in m/s. Beside TuTiempo's other headers the first is the
visibility, and beside Meteostat's the second is in km/h. Such tables are otherwise people's own.
"""

import re
from dataclasses import replace
from typing import NamedTuple

from geosolar.files.sheet import Sheet
from geosolar.weather.readers.settings import Settings


class _Dialect(NamedTuple):
    #: The headers of any one of these show the publisher. Case counts.
    signs: list[set[str]]
    #: By header, its column.
    columns: dict[str, str]
    #: By header, its unit as `units.UNITS` names it.
    units: dict[str, str]
    #: By header, why a day's value is not what it seems.
    others: dict[str, str]


_METEOSTAT = _Dialect(
    [{"wspd", "wpgt"}, {"wspd", "tsun"}, {"wspd", "tavg", "prcp", "pres"}],
    {"tsun": "sunshine"},
    {"wspd": "km/h", "tsun": "min"},
    {},
)
_VISUAL_CROSSING = _Dialect(
    [{"solarradiation", "solarenergy"}, {"tempmax", "feelslikemax"}, {"tempmax", "precipcover"}],
    {"temp": "tmean", "dew": "tdew"},
    {"solarradiation": "W/m2"},
    {"windspeed": "the day's highest, not its mean"},
)
_TUTIEMPO = _Dialect(
    [{"VV", "V", "VM"}, {"vv", "v", "vm"}],
    {"T": "tmean", "TM": "tmax", "Tm": "tmin", "H": "rh", "V": "wind"}
    | {"t": "tmean", "ta": "tmean", "h": "rh", "v": "wind"},
    {"V": "km/h", "v": "km/h"},
    {"VV": "visibility", "vv": "visibility"},
)
_DWD = _Dialect(
    [{"TXK", "TNK"}, {"MESS_DATUM", "RSK"}],
    {"TXK": "tmax", "TNK": "tmin", "TMK": "tmean", "UPM": "rh"}
    | {"RSK": "rain", "SDK": "sunshine", "FM": "wind"},
    {"FM": "m/s", "SDK": "h"},
    {},
)
_DIALECTS = (_METEOSTAT, _VISUAL_CROSSING, _TUTIEMPO, _DWD)
_NONE = _Dialect([], {}, {}, {})


def _as_published(header: str) -> str:
    """Without the position that `Sheet.with_positions` puts before a chosen header."""
    return re.sub(r"^\d+ \((.*)\)$", r"\1", header)


def _dialect(sheet: Sheet) -> _Dialect:
    headers = set(map(_as_published, sheet.header))
    return next((d for d in _DIALECTS if any(signs <= headers for signs in d.signs)), _NONE)


def find(sheet: Sheet, settings: Settings) -> dict[str, int]:
    """The position of each known column of a daily table. The user's choices come first."""
    dialect, vocabulary = _dialect(sheet), settings.vocabulary
    own = {
        header: position
        for position, header in enumerate(sheet.header)
        if (header in dialect.columns or header in dialect.others)
        and vocabulary.recognise(header) not in vocabulary.chosen
    }
    rest = ["" if header in own else header for header in sheet.header]
    found = replace(sheet, header=rest).find(vocabulary)
    for header, position in own.items():
        if header in dialect.others:
            settings.account(sheet.name).left_out[header] = dialect.others[header]
        else:
            found.setdefault(dialect.columns[header], position)
    return found


def unit(sheet: Sheet, column: int) -> str | None:
    """The unit that its publisher gives a column."""
    return _dialect(sheet).units.get(_as_published(sheet.header[column]))
