"""What the columns of a table might be, by their values. A guess is only ever advised."""

import re
from itertools import combinations
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import held_warnings
from geosolar.files import dates, layout
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.vocabulary import Vocabulary
from geosolar.weather.readers.long_tables import WEATHER

_COLDEST, _HOTTEST = -50, 50  # °C
_NARROWEST_RANGE, _WIDEST_RANGE = 3, 25  # °C, of a usual day
#: Among more columns of numbers, one that is often zero may as well be sunshine or snow.
_FEW_COLUMNS = 8


def guessed_columns(sheet: Sheet, vocabulary: Vocabulary) -> tuple[Any, list[str]]:
    """A value for the option `columns`, and those of its names that are guessed weather.

    What only the user can know stands in it as `NAME`. If that is everything, it is `...`.
    """
    known = [vocabulary.recognise(header) for header in sheet.header]
    if not set(vocabulary.chosen) <= set(known):
        return ..., []
    free = [position for position, name in enumerate(known) if name is None]
    values = {p: column for p in free if (column := _numbers(sheet, p)) is not None}

    found: dict[str, int] = {}
    has_date = "date" in known or ("year" in known and ("day" in known or "doy" in known))
    if not has_date:
        found = _date(sheet, free, values, known)
        has_date = bool(found)
    weather = {}
    has_weather = any(name in WEATHER for name in known)
    if not has_weather and "hour" not in found:
        weather = _weather({p: v for p, v in values.items() if p not in found.values()})
    if not found and not weather:
        return ..., []

    guess = vocabulary.chosen | {name: sheet.reference(p) for name, p in (found | weather).items()}
    if not has_date or not (has_weather or weather):
        guess["NAME"] = "HEADER" if any(sheet.header) else "POSITION"
    return guess, list(weather)


def _numbers(sheet: Sheet, column: int) -> Array | None:
    with held_warnings():
        try:
            values = numbers(sheet, column)
        except InputError:
            return None
    return None if np.isnan(values).all() else values


def _date(
    sheet: Sheet, free: list[int], values: dict[int, Array], known: list[str | None]
) -> dict[str, int]:
    """The columns of the date, whole or in parts, and that of the time."""
    texts = {position: sheet.sample(position) for position in free}
    texts = {position: sample for position, sample in texts.items() if sample}
    whole = [p for p in texts if all(len(t) > 6 and dates.is_date(t) for t in texts[p])]
    times = [p for p in texts if all(re.fullmatch(layout.TIME, text) for text in texts[p])]
    clock = {"hour": times[0]} if len(times) == 1 else {}
    if whole:
        return {"date": whole[0]} | clock

    def counts(position: int, low: int, high: int) -> bool:
        column = values.get(position, np.array([np.nan]))
        return bool(((column >= low) & (column <= high) & (column % 1 == 0)).all())

    def changes(position: int) -> int:
        return int(np.count_nonzero(np.diff(values[position])))

    for year in (position for position in values if counts(position, 1800, 2200)):
        for month, day in ((year + 1, year + 2), (year - 1, year - 2), (year - 2, year - 1)):
            if counts(month, 1, 12) and counts(day, 1, 31) and changes(month) <= changes(day) / 2:
                return {"year": year, "month": month, "day": day} | clock
        if counts(year + 1, 1, 366) and "month" not in known:
            return {"year": year, "doy": year + 1} | clock
    return {}


def _weather(values: dict[int, Array]) -> dict[str, int]:
    """Rain is mostly zero. Tmax and Tmin are neighbours, of which one is always well above."""
    found = {}
    dry = [
        p for p, v in values.items() if np.nanmin(v) == 0 < np.nanmax(v) and np.mean(v == 0) >= 0.25
    ]
    if len(dry) == 1 and 1 < len(values) <= _FEW_COLUMNS:
        found["rain"] = dry[0]

    mild = [
        position
        for position, column in values.items()
        if position not in dry and _COLDEST < np.nanmin(column) < np.nanmax(column) < _HOTTEST
    ]
    pairs = []
    for pair in combinations(mild, 2):
        low, high = sorted(pair, key=lambda position: float(np.nanmean(values[position])))
        ranges = values[high] - values[low]
        ranges = ranges[~np.isnan(ranges)]
        is_ordered = len(ranges) > 1 and ranges.min() >= 0
        if is_ordered and _NARROWEST_RANGE <= np.median(ranges) <= _WIDEST_RANGE:
            pairs.append({"tmax": high, "tmin": low})
    return found | pairs[0] if len(pairs) == 1 else found
