"""Which row of a grid of cells holds the names of the columns, and where the values start."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from geosolar.files.dates import has_months_across
from geosolar.files.text import words
from geosolar.files.vocabulary import Vocabulary

T = TypeVar("T")
Rows = Sequence[list[str]]

HEADER_WITHIN = 100  # rows
SURE = 5  # known columns that settle which row is the header
OF_DATE = ("date", "year", "month", "day", "doy")
MOST_NAME_ROWS = 3

TIME = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp]\.?[Mm]?\.?|Z|[-+]\d\d:?\d\d)?"
DATE = rf"\d{{1,4}}[-/.](?:\d\d?|[^\W\d]{{3}})[-/.]\d{{1,4}}(?:[T ]{TIME})?"
_NUMBER = r"[-+−]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eE][-+]?\d+)?[*A-Z]?"
_VALUE = re.compile(f"{_NUMBER}|{DATE}|{TIME}")
_RULE = re.compile(r"[-=_+|*\s]*[-=_]{3}[-=_+|*\s]*")
_STEP = re.compile(r"(\D*?) ?0?(\d\d?)((?: ?00){0,2} ?(?:h|hs|utc)?)")


class Header(NamedTuple):
    """Where a table's names and values are, counted from 0."""

    #: None if the table has no names.
    row: int | None
    start: int
    #: How many known columns the row names, and whether they give a date.
    score: int = 0
    is_dated: bool = False

    @property
    def rank(self) -> float:
        """The names of a table of days beat as many names in a block that describes the station."""
        return self.score + (2.5 if self.is_dated and self.score > 1 else 0)


class Step(NamedTuple):
    """A header that counts hours or days, such as `0900` or `Chuva01`."""

    label: str
    number: int


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time."""
    return bool(_VALUE.fullmatch(cell.strip()))


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line))


def commonest(items: Iterable[T]) -> T:
    return Counter(items).most_common(1)[0][0]


def as_header(cells: list[str], row: int, vocabulary: Vocabulary) -> Header:
    """How well a row would serve as the names. A fact, such as `Latitude: | -15`, is no name."""
    if is_numbered(cells):
        return Header(row, row + 1, SURE, is_dated=True)
    filled = [cell for cell in map(str.strip, cells) if 0 < len(cell) < 200]
    names = [
        cell
        for cell, following in pairwise([*filled, ""])
        if not is_value(cell) and not is_value(following)
    ]
    if not all(cell.endswith(":") for cell in filled):
        names = [cell for cell in names if not cell.endswith(":")]
    known = {vocabulary.recognise(cell) for cell in names} - {None}
    score = len(known) + ("day" in known and has_months_across(names))
    return Header(row, row + 1, score, not known.isdisjoint(OF_DATE))


def best_header(
    candidates: Iterable[tuple[int, list[str], T]], vocabulary: Vocabulary
) -> tuple[Header, T | None]:
    """The best of some rows, each given as its number, its cells and what they were split by."""
    best, split_by = Header(None, 0), None
    for row, cells, separator in candidates:
        if best.score >= SURE and row > best.start:
            break
        # Under a sure row, only the hours of its variables can follow.
        is_hours = row == best.start and is_numbered(cells)
        if best.score >= SURE and row == best.start and not is_hours:
            continue
        header = as_header(cells, row, vocabulary)
        if is_hours or header.rank > best.rank:
            best, split_by = header, separator
    return best, split_by


def is_in_doubt(header: Header, vocabulary: Vocabulary) -> bool:
    """Whether the best row names nothing, or no date where a table of days is wanted."""
    wants_dates = "date" in vocabulary.chosen or vocabulary.recognise("date") == "date"
    return not header.score or (wants_dates and not header.is_dated and header.score < SURE)


def heads_the_values(header: Header, rows: Rows) -> bool:
    """Whether a row of few known names stands where names do: just above the values."""
    start = first_values(rows)
    if header.row is None or start is None:
        return header.row is not None
    between = [row for row in rows[header.start : start] if _is_text_row(row)]
    is_narrow = header.score == 1 and 2 * len(rows[header.row]) < len(rows[start])
    return header.row < start and len(between) <= MOST_NAME_ROWS and not is_narrow


def by_shape(rows: Rows, vocabulary: Vocabulary, header_row: int | None) -> Header | None:
    """The header that the user gave, from 1, or else the words just above the values.

    None if there is no such row, or no table.
    """
    if header_row:
        if header_row > len(rows) or not any(rows[header_row - 1]):
            return None
        return as_header(rows[header_row - 1], header_row - 1, vocabulary)
    start = first_values(rows)
    if start is None:
        return None
    if header_row == 0:
        return Header(None, start)

    width = sum(map(bool, rows[start]))
    top = None
    above = [row for row in range(start) if _is_text_row(rows[row])]
    for row in reversed(above[-MOST_NAME_ROWS:]):
        cells = [cell.strip() for cell in rows[row] if cell.strip()]
        is_fact = any(cell.endswith(":") for cell in cells)
        if is_fact or any(map(is_value, cells)) or len(cells) < max(width / 2, 2):
            break
        top = row
    return Header(None, start) if top is None else Header(top, top + 1)


def first_values(rows: Rows) -> int | None:
    """The first row of values that is as wide as most, or starts as most do."""
    with_values = {
        number: (len(cells), re.sub(r"\d", "9", cells[0].strip()))
        for number, cells in enumerate(rows)
        if _is_row_of_values(cells)
    }
    if not with_values:
        return None
    width, start = map(commonest, zip(*with_values.values(), strict=True))
    return next(n for n, shape in with_values.items() if shape[0] == width or shape[1] == start)


def _is_row_of_values(cells: list[str]) -> bool:
    if any(cell.strip().endswith(":") for cell in cells) or is_numbered(cells):
        return False
    return sum(map(is_value, cells)) > 1 or any(re.fullmatch(DATE, cell) for cell in cells[:1])


def _is_text_row(cells: list[str]) -> bool:
    return any(cell.strip() for cell in cells) and not is_rule(" ".join(cells))


def is_numbered(cells: list[str]) -> bool:
    """Whether a row has a column for each hour, or for each day of the month."""
    if len(cells) <= 12 or is_value(cells[0]):
        return False
    return any(not step.label for step in (hours_across(cells) or days_across(cells)).values())


def hours_across(cells: list[str]) -> dict[int, Step]:
    """By position, the headers that count through the hours of a day."""
    found: dict[int, Step] = {}
    for steps, is_clock in _counted(cells):
        numbers = {step.number for step in steps.values()}
        if max(numbers) <= 24 and len(numbers) >= (12 if is_clock else 24):
            found |= steps
    return dict(sorted(found.items()))


def days_across(cells: list[str]) -> dict[int, Step]:
    """By position, the headers that count through the days of a month."""
    found: dict[int, Step] = {}
    for steps, _ in _counted(cells):
        if [step.number for step in steps.values()] == list(range(1, 32)):
            found |= steps
    return dict(sorted(found.items()))


def _counted(cells: list[str]) -> list[tuple[dict[int, Step], bool]]:
    """The headers of each label that count upwards, and whether they are written as times."""
    by_label: dict[str, dict[int, Step]] = {}
    clocks = set()
    for position, cell in enumerate(cells):
        if match := _STEP.fullmatch(words(cell)):
            by_label.setdefault(match[1], {})[position] = Step(match[1], int(match[2]))
            if match[3]:
                clocks.add(match[1])

    def rises(steps: dict[int, Step]) -> int:
        return sum(b.number == a.number + 1 for a, b in pairwise(steps.values()))

    return [(steps, label in clocks) for label, steps in by_label.items() if rises(steps) > 10]
