"""What a file says of its station outside the table: above it, or on another sheet."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.files import numbers, spelling
from geosolar.files.sheet import Sheet
from geosolar.files.text import tidy, words
from geosolar.spatial.geography import at_sea, on_land
from geosolar.spatial.places import COORDINATES
from geosolar.weather.readers.settings import Place, Settings

_SIDE = "( o?[nsewo]| sul| sur| south| norte| north| oeste| west| leste| este| east)?"
_ANGLE = f"( graus| grados| deg| degrees)?( o)?{_SIDE}"
# INMET's files of 2019 have a question mark for each accented letter.
_KEYS = {
    "station": r"(codigo|code|cod)( da)?( estacao| estacion| wmo| omm)?|station (code|id|number)",
    "name": r"nome|nombre|estac ?a?o|estacion|station( name)?|site|name",
    "latitude": rf"lat(itude?)?{_ANGLE}",
    "longitude": rf"lon(g|gitude?)?{_ANGLE}",
    "altitude": r"(alt(itude?)?|elev(ation|acion|acao)?)( m| metros| msnm| ft| feet)?",
    "state": "uf",
    "region": "regi ?a?o",
    "unused": "city|state|cidade|estado|municipio|departamento|provincia|distrito|tipo",
}
_NUMERIC = ("latitude", "longitude", "altitude")
#: A colon that is neither within brackets nor part of an angle or a time.
_COLON = re.compile(r"(?:(?<!\d)[:=]+|[:=]+(?!\d))(?![^()]*\))")
_KEY_WITHOUT_COLON = re.compile(r"\b((?:lat(?:itude?)?|long?(?:itude?)?)\.?) +(?=[-+]?\d)", re.I)
_STARTS_A_NUMBER = re.compile(r"\s*([NSEWO] ?)?[-+−]?\d")
_LENGTH_UNIT = re.compile(
    r"\s*(m\.? ?s\.? ?n\.? ?m\.?|m|met(ro|er|re)s|(?P<feet>ft|feet|foot))\.?$", re.I
)
_SIDE_IN_WORDS = re.compile(r"\b(su[lr]|south|norte|north|oeste|west|l?este|east)$", re.I)
_SIGN_OR_SIDE = re.compile(r"[-+−–]|^[NSEWLO]|[NSEWLOnsew]\W*$|(su[lr]|south|north|west|east)$")
_IBERIAN = re.compile(r"\b(latitud|longitud|estacao|estacion|nome|nombre|codigo)\b")
_EASTERNMOST_AMERICA = 34  # degrees west


class _Fact(NamedTuple):
    line: int
    key: str
    value: str
    #: A line that starts with a key is surely a fact. A later key may be part of a sentence.
    starts_the_line: bool = False


def stated_place(file: str, lines: list[list[str]], given: Collection[str] = ()) -> Place:
    """The station that some lines describe. `given` names what the user's options say of it."""
    place: Place = {}
    written: dict[str, _Fact] = {}
    for fact in _facts(lines):
        name = _name_of(fact.key)
        if name in _NUMERIC:
            try:
                place[name] = _number(file, name, fact)
                written[name] = fact
            except InputError as error:
                if fact.starts_the_line and name not in given:
                    raise
                warn(f"{error} It is left out.")
        elif name and name != "unused":
            if name == "name" and str(place.get("name")).isdigit():  # ESTACION, then NOMBRE
                place.setdefault("station", place["name"])
            place[name] = fact.value

    if written.keys() >= set(COORDINATES):
        headers = [written[name].key for name in COORDINATES]
        texts = [written[name].value for name in COORDINATES]
        context = " ".join(cell for cells in lines for cell in cells)
        if _lack_a_hemisphere(headers, texts, [place[n] for n in COORDINATES], context):
            _report_no_hemisphere(file, texts, given)
            del place["latitude"], place["longitude"]
    return place


def _number(file: str, name: str, fact: _Fact) -> float:
    value = stated_number(file, fact.line, name, fact.value)
    if name == "altitude":
        return round(value * 0.3048, 1) if words(fact.key).endswith((" ft", " feet")) else value
    return -abs(value) if spelling.is_south_or_west(fact.key) else value


def stated_number(file: str, line: int, name: str, text: str) -> float:
    """A latitude or longitude in degrees, or an altitude in metres."""
    text = re.sub(r"\s*(\(.*\)|!.*)$", "", text).replace(";", ",")
    try:
        value = _altitude(text) if name == "altitude" else _angle(text, name)
    except ValueError:
        value = np.inf
    if value in numbers.MISSING_CODES:
        return np.nan
    if abs(value) > {"latitude": 90, "longitude": 180, "altitude": 9000}[name]:
        raise InputError(f"{file}, line {line}: {text!r} is not a {name}. Correct the header.")
    return value


def _altitude(text: str) -> float:
    unit = _LENGTH_UNIT.search(text)
    if unit is None:
        return spelling.number(text)
    digits = re.sub(r"^([1-9])[.,](\d{3})$", r"\1\2", text[: unit.start()])  # 3.120 msnm
    return round(spelling.number(digits) * 0.3048, 1) if unit["feet"] else spelling.number(digits)


def _angle(text: str, axis: str) -> float:
    text = _SIDE_IN_WORDS.sub(lambda side: side[0][0].upper(), text)
    return spelling.coordinate(re.sub(r"(?<=\d)-(?=\d)", " ", text), axis)  # 45-41.20 N


@lru_cache(maxsize=1024)
def _name_of(key: str) -> str | None:
    plain = words(key)
    return next((name for name, keys in _KEYS.items() if re.fullmatch(keys, plain)), None)


def _facts(lines: list[list[str]]) -> Iterator[_Fact]:
    """Facts after their keys, several to a line; or in a row under a row of keys."""
    for number, row in enumerate(lines, 1):
        cells = list(map(tidy, ";".join(row).split(";")))
        names = list(map(_name_of, cells))
        has_numbers = any(map(_STARTS_A_NUMBER.match, cells))
        if not {"latitude", "longitude"} <= set(names) or has_numbers:
            yield from _facts_in_line(number, cells, names)
            continue
        column = names.index("latitude")
        below = [row for row in lines[number:] if _STARTS_A_NUMBER.match("".join(row[column:][:1]))]
        if len(below) == 1:  # more would be a list of stations
            for key, value in zip(cells, below[0], strict=False):
                yield _Fact(number + 1, key, tidy(value))


def _facts_in_line(number: int, cells: list[str], names: list[str | None]) -> Iterator[_Fact]:
    marked = []
    for position, (cell, name) in enumerate(zip(cells, names, strict=True)):
        following = "".join(cells[position + 1 :][:1])
        is_key = name in _NUMERIC and _STARTS_A_NUMBER.match(following)
        needs_colon = name and (position == 0 or is_key) and not _COLON.search(cell)
        marked.append(f"{cell}:" if needs_colon else _KEY_WITHOUT_COLON.sub(r"\1: ", cell))
    first, *pieces = _COLON.split(";".join(marked))

    starts_the_line = _name_of(first) is not None
    key = first if starts_the_line else _cut_before_key(first, ("latitude",))[1]
    value = ""
    for count, piece in enumerate(pieces, 1):
        rest, next_key = piece, ""
        if count < len(pieces):
            rest, next_key = _cut_before_key(piece, (*_NUMERIC, "unused"))
            if not next_key:
                value += f"{piece}:"
                continue
        value += rest
        yield _Fact(number, key, value.lstrip(" ;").rstrip(" ;,").split(";;")[0], starts_the_line)
        key, value, starts_the_line = next_key, "", False


def _cut_before_key(text: str, within_words: Collection[str]) -> tuple[str, str]:
    """A value, and the key that follows it. Only those `within_words` need no gap before them."""
    text = text.rstrip()
    for word in list(re.finditer(r"(?<![^\s;,])[^\W\d]", text))[-4:]:
        before, key = text[: word.start()], text[word.start() :]
        name = None if ";" in key else _name_of(key)
        if name and (name in within_words or before.endswith((";", "  ", ", ", "- "))):
            return before, key
    unknown = re.fullmatch(r"(.*(?:;|\s\s))([^\W\d][^;]*)", text)
    return (unknown[1], unknown[2]) if unknown else (text, "")


def _lack_a_hemisphere(
    headers: list[str], texts: list[str], degrees: list[float], context: str
) -> bool:
    """Whether coordinates with no sign and no letter may well be southern or western.

    Decimal degrees are north and east by convention. So they are doubted only at sea, or where a
    file in Portuguese or Spanish would lie in Asia or Africa.
    """
    latitude, longitude = degrees
    if not (latitude > 0 and longitude > 0) or any(_SIGN_OR_SIDE.search(text) for text in texts):
        return False
    if any(re.search(r" (o?[ne]|norte|north|l?este|east)$", words(header)) for header in headers):
        return False
    mirrored = np.array([-1, -1, 1]) * latitude, np.array([-1, 1, -1]) * longitude
    if not on_land(*mirrored).any():
        return False
    is_iberian = longitude > _EASTERNMOST_AMERICA and _IBERIAN.search(words(context))
    if is_iberian or any(map(_is_sexagesimal, texts)):
        return True
    return bool(at_sea(np.array([latitude]), np.array([longitude]))[0])


def _is_sexagesimal(text: str) -> bool:
    return bool(re.search(r"\d\s*[°º:d ]\s*\d", text))


def _report_no_hemisphere(file: str, texts: list[str], given: Collection[str]) -> None:
    if not set(COORDINATES) <= set(given):
        warn(
            f"{file}: left out the coordinates {texts[0]} and {texts[1]}, which name no "
            f"hemisphere. Give {argument('latitude')} and {argument('longitude')}, with south and "
            f"west negative, or {argument('stations')}."
        )


def without_unsigned_columns(sheet: Sheet, settings: Settings) -> Sheet:
    """Let columns of coordinates that name no hemisphere only pass through.

    Plain decimal degrees under `latitude` and `longitude` are taken at their word.
    """
    known = [settings.vocabulary.recognise(header) for header in sheet.header]
    if sheet.typed or not set(COORDINATES) <= set(known) - set(settings.vocabulary.chosen):
        return sheet
    positions = [known.index(name) for name in COORDINATES]
    headers = [sheet.header[position] for position in positions]
    samples = [sheet.sample(position) for position in positions]
    if not all(samples) or any(_SIGN_OR_SIDE.search(text) for texts in samples for text in texts):
        return sheet
    texts = [sample[0] for sample in samples]
    is_doubted = any(map(_is_sexagesimal, texts)) or _IBERIAN.search(words(" ".join(headers)))
    if not is_doubted or any(map(spelling.is_south_or_west, headers)):
        return sheet

    columns = [
        numbers.coordinates(sheet, p, n) for p, n in zip(positions, COORDINATES, strict=True)
    ]
    degrees = [float(np.fmin.reduce(column)) for column in columns]
    if not _lack_a_hemisphere(headers, texts, degrees, " ".join(headers)):
        return sheet
    _report_no_hemisphere(sheet.name, texts, settings.place)
    header = [f"unsigned {h}" if p in positions else h for p, h in enumerate(sheet.header)]
    return replace(sheet, header=header)
