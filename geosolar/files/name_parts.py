"""What a header means, from its parts: a quantity, a statistic, a height, remarks and a unit.

Every word of a header must be known. So "Temp. máx. do solo" names nothing, with no list of all
that is not the air.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from geosolar.files import words_file
from geosolar.files.text import unglued, words

#: Units that people append without brackets: tmax_c, rs_mj_m2, alt_m.
UNIT = (
    r"(?: (?:e[mn]|in|o?[cf]|deg ?[cf]|graus?|grados|deg|degrees|decimal|decimais|dd|gms|k|mm|cm|m"
    r"|h|s|km|pct|[mk]?j|k?w ?h?r?|cal|ly|(?:[mk]?j|w|k?wh)?c?m ?2|d|dia|day|1|kpa|hpa|horas|hours"
    r"|metros|celsius|fahrenheit|kelvin|inch(?:es)?|mph|km?ph|kmh|ms|mps|kn|kts?|knots|hrs?|sec"
    r"|seconds|minut[eo]s|percent|langleys?|0 1|tenths|per))*"
)
#: An hour of the day.
HOUR = r"(?!100\b)(?:[01]?\d|2[0-3]) ?(?:h|hs|horas|00|utc|am|pm)"

_UNIT = re.compile(UNIT)
_READ_AT = re.compile(rf"(?<= )(?:{HOUR}|24 ?hs?)\b(?! cm)")
#: Stands for any hour. No plain word is like it.
_AN_HOUR = "@"
_LONGEST_HEADER = 150
_SHORT_CODE = 4
#: A longer word that starts with one of so many letters looks like it.
_STEM = 4

_QUANTITY, _STATISTIC, _BESIDE, _AFTER, _LINK, _TIME = range(6)


class Code(NamedTuple):
    """What an agency means by a header."""

    column: str
    unit: str | None = None
    #: Metres above the ground.
    height: float | None = None


class _Part(NamedTuple):
    role: int
    #: Which statistic, or which part of the day.
    meaning: str = ""
    #: Whether it may be written as one word with its neighbour.
    joins: bool = False


class _Reading(NamedTuple):
    column: str
    statistic: str = "plain"


class _Quantity:
    """The words of one quantity, among those that all share."""

    def __init__(self, own: Mapping[str, Any], tables: words_file.Tables):
        self.columns: dict[str, str] = own["columns"]
        self.words = [
            *own["words"],
            *(word.replace(" ", "") for word in own["words"] if " " in word),
        ]
        self.signs: list[str] = own["words"] + own.get("hints", [])
        self.comes_first: bool = own.get("first", False)
        self._read_once = tables["read_once"]

        shared = tables["parts"]
        self.parts = {_AN_HOUR: _Part(_TIME, _AN_HOUR)}
        self._add(shared["links"], _Part(_LINK))
        self._add(shared["after"], _Part(_AFTER))
        self._add(shared["beside"], _Part(_BESIDE, joins=True))
        self._add(shared["heights"], _Part(_BESIDE, joins=True))
        for times in self._read_once.values():
            self.parts |= {time: _Part(_TIME, time) for time in times}
        for statistic, spellings in tables["statistics"].items():
            self._add(spellings, _Part(_STATISTIC, statistic, joins=True))
        for word in own.get("after", []):
            self._add([word], _Part(_AFTER, joins=len(word) > 2))
        self._add(own.get("beside", []), _Part(_BESIDE, joins=True))
        self._add(own["words"], _Part(_QUANTITY, joins=True))
        for word in filter(self.parts.__contains__, shared["apart"]):
            self.parts[word] = self.parts[word]._replace(joins=False)
        self._by_initial: dict[str, list[str]] = {}
        for word in sorted(self.parts, key=len, reverse=True):
            self._by_initial.setdefault(word[0], []).append(word)

    def _add(self, spellings: Iterable[str], part: _Part) -> None:
        for word in spellings:
            self.parts[word] = self.parts[word.replace(" ", "")] = part

    def read(self, text: str) -> _Reading | None:
        """The column that plain words name, if they are all of this quantity."""
        parts = self._split(text, starts_word=True, is_named=False)
        if not parts or _LINK in (parts[0].role, parts[-1].role):
            return None
        if self.comes_first and parts[0].role != _QUANTITY:
            return None
        statistic, *others = {part.meaning for part in parts if part.role == _STATISTIC} or {
            "plain"
        }
        if others or statistic not in self.columns:
            return None

        column = self.columns[statistic]
        times = [part.meaning for part in parts if part.role == _TIME]
        allowed = [_AN_HOUR, *self._read_once[column]] if column in self._read_once else []
        if times.count(_AN_HOUR) > 1 or not set(times) <= set(allowed):
            return None
        return _Reading(column, statistic)

    def _split(self, text: str, starts_word: bool, is_named: bool) -> list[_Part] | None:
        """The parts, longest first. The quantity must come once: `is_named` says that it has."""
        if not text:
            return [] if is_named else None
        misplaced = (_QUANTITY,) if is_named else (_AFTER, _TIME)
        first = text.partition(" ")[0]
        shortest = len(first) if first in self.parts else 1  # "inst" is not "ins" and "t"
        for word in filter(text.startswith, self._by_initial.get(text[0], ())):
            part, end = self.parts[word], len(word)
            if part.role in misplaced or end < shortest:
                continue
            ends_word = not text[end : end + 1].strip()
            if part.joins or (starts_word and (ends_word or part.role == _AFTER)):
                named = is_named or part.role == _QUANTITY
                rest = self._split(text[end:].lstrip(), ends_word, named)
                if rest is not None:
                    return [part, *rest]
        return None


class Lexicon:
    """The words of `words.toml`, and of the user's own file."""

    def __init__(self, tables: words_file.Tables):
        self._parts, self._statistics = tables["parts"], tables["statistics"]
        self._read_once = tables["read_once"]
        self._names = {word: name for name, own in tables["names"].items() for word in own}
        self._quantities = [_Quantity(own, tables) for own in tables.values() if "columns" in own]
        self._codes = {_code_key(header): Code(**code) for header, code in tables["codes"].items()}
        self._weak_headers = {*self._parts["weak_headers"]}
        self._weak_headers |= {words(key) for key in self._codes if len(key) <= _SHORT_CODE}
        known = {*self._names}.union(*(own.parts for own in self._quantities))
        self._starts = tuple(
            word for word in known if len(word) > 1 or word not in self._parts["links"]
        )

        # Shorter words, and those that lost an accent, are also found in units.
        extremes = self._statistics["max"] + self._statistics["min"]
        extremes = [word for word in extremes if len(word) > 2 and " " not in word]
        #: Regular expressions: the words that count even in brackets, and those for a mean.
        self.qualifiers = _any_of(extremes + self._parts["other_things"])
        self.means = _any_of(self._statistics["mean"])
        # A network's files repeat their headers.
        self.is_weak = lru_cache(4096)(self._is_weak)
        self.resembled = lru_cache(4096)(self._resembled)

    def code(self, header: str) -> Code | None:
        return self._codes.get(_code_key(header))

    def column_of(self, plain: str) -> str | None:
        """The column that a header's plain words name.

        >>> [lexicon().column_of(plain) for plain in ("urmed", "max temp 2m c", "temp max solo")]
        ['rh', 'tmax', None]
        """
        reading = self._read(plain)
        return reading.column if reading else None

    def _read(self, plain: str) -> _Reading | None:
        if len(plain) > _LONGEST_HEADER or not plain.startswith(self._starts):
            return None
        quantities = [own for own in self._quantities if any(map(plain.__contains__, own.words))]
        for name in _without_units(plain):
            if name in self._names:
                return _Reading(self._names[name])
            text = _READ_AT.sub(_AN_HOUR, name)
            for quantity in quantities:
                if reading := quantity.read(text):
                    return reading
        return None

    def _is_weak(self, plain: str) -> bool:
        """Whether a header gives way to another of its column, as mean radiation to the total."""
        if plain in self._weak_headers or _has(plain, self._parts["weak_words"]):
            return True
        return self._read(plain) == _Reading("rs", "mean")

    def _resembled(self, header: str, usual_statistic: str = "plain") -> str | None:
        """The column that a header suggests, though it may have words that nobody knows.

        >>> [lexicon().resembled(h) for h in ("Rad_piranometro", "Temp2_Max", "Temp. máx. solo")]
        ['rs', 'tmax', None]
        """
        plain = words(unglued(header))
        stated = [name for name, own in self._statistics.items() if _has(plain, own)]
        if plain in self._statistics["max"] + self._statistics["min"]:
            return self._quantities[0].columns[stated[0]]
        for quantity in self._quantities:
            stems = tuple(sign for sign in quantity.signs if len(sign) >= _STEM)
            signs = [sign for sign in quantity.signs if len(sign) > 1 or stated]
            against = self._against(quantity)
            joined = (stem + word for stem in stems if stem in plain for word in against)
            if quantity.comes_first or _has(plain, against) or _has(plain, joined):
                continue
            if _has(plain, signs) or any(word.startswith(stems) for word in plain.split()):
                statistics = stated or ["plain", usual_statistic]
                column = next(filter(None, map(quantity.columns.get, statistics)), None)
                if column and (column in self._read_once or not _READ_AT.search(plain)):
                    return column
        # As in "Tmax_sensor2", where quantity and statistic are one word.
        if _has(plain, self._parts["other_things"] + self._parts["not_weather"]):
            return None
        readings = (own.read(word) for word in _spaced(plain).split() for own in self._quantities)
        built = (r.column for r in readings if r and r.statistic != "plain" and not stated)
        return next(built, None)

    def _against(self, quantity: _Quantity) -> list[str]:
        """The words which show that a header is not of a quantity."""
        against = self._parts["other_things"] + self._parts["not_weather"]
        return [word for word in against if word not in quantity.parts]


def lexicon() -> Lexicon:
    """The words in use. A change to the user's file counts at once."""
    return _lexicon(*words_file.users_text())


@lru_cache(maxsize=1)
def _lexicon(path: str, text: str) -> Lexicon:
    return Lexicon(words_file.tables_with(path, text))


def _code_key(header: str) -> str:
    key = header.replace(" ", "")
    return key if len(key) <= _SHORT_CODE else key.casefold()


def _without_units(plain: str) -> Iterator[str]:
    """Plain words whole, and then without more and more of the units at their end."""
    yield plain
    for cut in range(len(plain) - 1, 0, -1):
        if plain[cut] == " " and _UNIT.fullmatch(plain, cut):
            yield plain[:cut]


def _spaced(plain: str) -> str:
    """With a space between letters and digits."""
    return re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", plain)


def _has(plain: str, phrases: Iterable[str]) -> bool:
    both_ways = f" {plain} | {_spaced(plain)} "
    return any(f" {phrase} " in both_ways for phrase in phrases)


def _any_of(phrases: Iterable[str]) -> str:
    return "|".join(phrase.replace(" cm", " ?cm") for phrase in phrases)
