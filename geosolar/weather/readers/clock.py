"""The date and time of each row of a table that has several rows a day."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from geosolar.arrays import Array
from geosolar.files import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather.readers import common
from geosolar.weather.subdaily import DAY, HOUR

_ZONE = r"(?: (?:local|utc|gmt|lst|brt|[a-z]{1,2}[sd]t|h|hh|mm|ss|hhmm|\d+))*"
_OF_READING = "(?:d[ae] )?(?:medicao|leitura|observacao|coleta)"
_TIME_HEADER = re.compile(
    rf"(?:local )?(?:time|hour|hora|horario|hr|hh|hhmm|hrmn|hora {_OF_READING}){_ZONE}"
)
_STAMP_HEADER = re.compile(
    rf"(?:local )?(?:date ?(?:and )?time|time ?stamp|(?:data|fecha) ?(?:[ey] )?hora){_ZONE}"
)
_MINUTE_HEADER = re.compile("minutes?|minutos?|mi")
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)?(?::(?P<second>\d\d(?:[.,]\d+)?))?)?\s*"
    r"(?:(?P<half>[ap])\.?\s?(?:m\.?)?)?\s*(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?",
    re.I,
)
_TIME_IN_STAMP = re.compile(r"(?<=\d)[T\s,]+(\d\d?:\d\d.*)$")
_SERIAL = re.compile(r"\d{5}([.,]\d+)")
_UTC = re.compile(r"(z|utc|gmt|[-+]00:?00|\+00)$", re.I)


@dataclass
class Clock:
    """Where a table keeps its time: in a column of its own, or beside the date."""

    date: int | None
    time: int | None
    minute: int | None = None

    @property
    def positions(self) -> set[int]:
        return {p for p in (self.date, self.time, self.minute) if p is not None}


def find(sheet: Sheet, settings: common.Settings) -> Clock | None:
    """The columns of date and time, if any holds times."""
    chosen = settings.vocabulary.chosen
    date = time = minute = None
    for position, header in enumerate(sheet.header):
        name, plain = settings.vocabulary.recognise(header), words(header)
        is_time = name == "hour" or ("hour" not in chosen and _TIME_HEADER.fullmatch(plain))
        is_date = name == "date" or ("date" not in chosen and _STAMP_HEADER.fullmatch(plain))
        if _MINUTE_HEADER.fullmatch(plain):
            minute = position
        elif is_time or is_date or (position == 0 and not plain):
            first = _some_texts(sheet, position)
            if is_time and any(_seconds(text) is not None for text in first):
                time = position if time is None else time
            elif date is None and (plain or any(map(_TIME_IN_STAMP.search, first))):
                date = position
    if time is not None:
        return Clock(date, time, minute)
    if date is not None and any(map(_seconds_in_stamp, _some_texts(sheet, date))):
        return Clock(date, None)
    return None


def _some_texts(sheet: Sheet, column: int) -> list[str]:
    cells = sheet.columns[column]
    rows = np.unique(np.r_[: min(len(cells), 20), 0 : len(cells) : len(cells) // 47 + 1])
    return [str(cell) for cell in cells.take(rows).to_pylist() if cell is not None]


def stamps(sheet: Sheet, clock: Clock, settings: common.Settings) -> tuple[Array, Array]:
    """Each row's date, and its seconds since that date's midnight."""
    found = {} if clock.date is None else {"date": clock.date}
    if clock.date is None:
        found = without(sheet, clock, settings).find(settings.vocabulary)
    dates = common.date_column(sheet, found, settings)
    column = found["date"] if clock.time is None else clock.time
    if np.isnat(dates).any():
        raise sheet.error(int(np.argmax(np.isnat(dates))), column, "has no date. Add it.")

    texts, index = _distinct(sheet, column)
    if clock.time is None:
        parsed = list(map(_seconds_in_stamp, texts))
    else:
        parsed = list(map(_seconds, _as_clock_times(texts)))
    if None in parsed:
        problem = "is not a time of day. Write it like 13:30."
        raise sheet.error(int(np.argmax(index == parsed.index(None))), column, problem)
    seconds = np.array(parsed, dtype=np.int64)[index]
    if clock.minute is not None and not (seconds % HOUR).any():
        seconds += 60 * np.nan_to_num(numbers.numbers(sheet, clock.minute)).astype(np.int64)
    return dates, seconds


def is_utc(sheet: Sheet, clock: Clock) -> bool:
    """Whether the header or the times themselves say UTC."""
    column = clock.date if clock.time is None else clock.time
    assert column is not None
    if re.search(
        r"\b(utc|gmt)\b(?!\s*[-+−]\s*0?[1-9])", sheet.header[column].replace("_", " "), re.I
    ):
        return True
    return all(_UTC.search(text.strip()) for text in _some_texts(sheet, column))


def without(sheet: Sheet, clock: Clock, settings: common.Settings) -> Sheet:
    """The sheet with the clock's headers blanked, so that they are taken for nothing else."""
    vocabulary, header = settings.vocabulary, list(sheet.header)
    for position in clock.positions:
        if vocabulary.recognise(header[position]) not in vocabulary.chosen:
            header[position] = ""
    return replace(sheet, header=header)


def _distinct(sheet: Sheet, column: int) -> tuple[list[str], Array]:
    if pa.types.is_duration(sheet.columns[column].type):
        seconds = sheet.columns[column].to_numpy(zero_copy_only=False) // np.timedelta64(1, "s")
        distinct, index = np.unique(seconds, return_inverse=True)
        return [f"{s // HOUR}:{s // 60 % 60:02}:{s % 60:02}" for s in distinct], index
    return sheet.distinct(column)


def _as_clock_times(texts: list[str]) -> list[str]:
    """Bare numbers, settled for the whole column: 1330, hours, minutes, or a part of a day."""
    bare = [re.sub(r"\s*utc$", "", text.strip(), flags=re.I).replace(",", ".") for text in texts]
    if not all(re.fullmatch(r"\d{1,4}(\.\d+)?", text) for text in bare):
        return texts
    values = np.array(bare, dtype=float)
    if (values % 100 >= 60).mean() > 0.2 and 100 < values.max() <= 1440:  # minutes of the day
        return [f"{int(value) // 60}:{int(value) % 60:02}" for value in values]
    if values.max() > 24:
        return [f"{int(value) // 100}:{int(value) % 100:02}" for value in values]
    minutes = np.round(values * (DAY if values.max() <= 1 and len(values) > 2 else HOUR) / 60)
    return [f"{int(minute) // 60}:{int(minute) % 60:02}" for minute in minutes]


def _seconds(text: str) -> int | None:
    """Seconds since midnight, from 0 to those of 24:00.

    >>> _seconds("12:30 AM"), _seconds("1:00p"), _seconds("24:00"), _seconds("25:00")
    (1800, 46800, 86400, None)
    """
    text = re.sub(r"^(1899-12-3\d|1900-01-01)[T ]?", "", text.strip())  # a spreadsheet's day zero
    if re.fullmatch(r"\d{3,4}( ?UTC)?|\d\d?[.,]\d+", text):
        text = _as_clock_times([text, "100"] if text[:3].isdigit() else [text])[0]
    match = _TIME.fullmatch(text)
    if not match:
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if match["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    seconds = hour * HOUR + minute * 60 + round(float((match["second"] or "0").replace(",", ".")))
    return seconds if minute < 60 and seconds <= DAY else None


def _seconds_in_stamp(text: str) -> int | None:
    """The time of day beside a date. A spreadsheet writes midnight as the date alone."""
    if match := _SERIAL.fullmatch(text.strip()):
        return 60 * round(float(match[1].replace(",", ".")) * DAY / 60)
    match = _TIME_IN_STAMP.search(text)
    return _seconds(match[1]) if match else 0
