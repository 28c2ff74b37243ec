"""A table as it stands in a file: header, cells, and the line that each row came from."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.spelling import MISSING_WORDS
from geosolar.files.text import tidy, words
from geosolar.files.vocabulary import Vocabulary

_SUMMARY = re.compile(r"(sub ?|grand )?tota(l|is|ls)( geral)?|soma|sum|medias?|mean|average")
_FOOTNOTE = r"fontes?|source|obs|notas?|notes?"
_CLUTTER = re.compile(rf"({_SUMMARY.pattern}|{_FOOTNOTE})\b")


@dataclass
class Sheet:
    """Columns are text, unless the format has types of its own."""

    name: str
    header: list[str]
    columns: list[pa.Array]
    lines: Array
    preamble: list[list[str]] = field(default_factory=list)
    #: Numbers were stored as numbers, so a point is always a decimal point.
    typed: bool = False
    #: The DataFrame that the columns came from, if they did.
    frame: Any = None

    @classmethod
    def from_rows(
        cls, name: str, header: list[str], rows: list[list[str]], lines: list[int], **options: Any
    ) -> "Sheet":
        width = len(header)
        for row, line in zip(rows, lines, strict=True):
            if any(cell.strip() for cell in row[width:]):
                raise InputError(
                    f"{name}, line {line}: {len(row)} values under {width} column names "
                    f"({some(row)}). Look for a stray separator or an unquoted decimal comma."
                )
        columns = [
            pa.array([row[i] if i < len(row) else "" for row in rows], pa.string())
            for i in range(width)
        ]
        return cls(name, header, columns, np.array(lines, dtype=int), **options)

    @classmethod
    def from_arrow(cls, name: str, table: pa.Table) -> "Sheet":
        columns = [column.combine_chunks() for column in table.columns]
        columns = [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in columns]
        lines = np.arange(1, table.num_rows + 1)
        return cls(name, list(table.column_names), columns, lines, typed=True)

    def __len__(self) -> int:
        return len(self.lines)

    def error(self, row: int, column: int, problem: str) -> InputError:
        value = self.columns[column][int(row)].as_py()
        return InputError(
            f"{self.name}, line {self.lines[row]}, column {self.header[column]!r}: "
            f"{str(value).strip()[:60]!r} {problem}"
        )

    def distinct(self, column: int) -> tuple[list[str], Array]:
        """A column's different texts, and the index of each row's text among them."""
        try:
            cells = self.columns[column].cast(pa.string())
        except pa.ArrowException as error:
            raise self.error(0, column, "is not a number, a date or text.") from error
        coded = cells.fill_null("").dictionary_encode()
        return coded.dictionary.to_pylist(), coded.indices.to_numpy()

    def texts(self, column: int) -> Array:
        """A column as text, with None for empty cells."""
        cells, index = self.distinct(column)
        return np.array([tidy(cell) or None for cell in cells], dtype=object)[index]

    def find(self, vocabulary: Vocabulary) -> dict[str, int]:
        """The position of each column that the vocabulary knows."""
        found: dict[str, list[int]] = {}
        for position, header in enumerate(self.header):
            if name := vocabulary.recognise(header):
                found.setdefault(name, []).append(position)
        for name, header in vocabulary.chosen.items():
            if name not in found:
                raise InputError(
                    f"{self.name}: {argument('columns')} names {header!r}, but the columns are "
                    f"{some(filter(None, self.header), 20)}."
                )
        return {name: self._only(name, positions) for name, positions in found.items()}

    def _only(self, name: str, positions: list[int]) -> int:
        exact = [p for p in positions if words(self.header[p]) == words(name)]
        candidates = exact or positions
        if len(candidates) > 1:
            raise InputError(
                f"{self.name}: {some(repr(self.header[p]) for p in candidates)} could each be "
                f"{name}. Rename one, or choose with {argument('columns', {name: 'HEADER'})}."
            )
        return candidates[0]

    def lacks(self, what: str) -> InputError:
        return InputError(
            f"{self.name}: no {what} among the columns ({some(filter(None, self.header), 15)}). "
            f"Rename the column, or name it with {argument('columns', {'NAME': 'HEADER'})}."
        )

    @cached_property
    def decimal_marks(self) -> set[str]:
        """The marks that plainly separate decimals somewhere in the file."""
        plain = r"^\s*-?\d*[.,](\d{1,2}|\d{4,})\s*$"
        marks = set()
        for column in filter(_is_text, self.columns):
            sample = column[:5000].filter(pc.match_substring_regex(column[:5000], plain))
            marks |= {m for m in ".," if pc.any(pc.match_substring(sample, m)).as_py()}
        return marks

    def row(self, index: int) -> list[str]:
        return [str(column[int(index)].as_py() or "").strip() for column in self.columns]

    def without_clutter(self) -> "Sheet":
        """Take a units row into the header; leave out empty rows, totals and footnotes."""
        keep, header, notes = np.ones(len(self), dtype=bool), self.header, []
        for index in self._suspect_rows():
            cells = self.row(index)
            texts = [cell for cell in cells if cell]
            if not texts or cells == self.header or re.fullmatch(r"```|</\w+>", texts[0]):
                keep[index] = False
            elif not keep[:index].any() and _is_units_row(
                cells, self.row(min(index + 1, len(self) - 1))
            ):
                keep[index] = False
                header = [
                    f"{h} ({u})" if h and u else h for h, u in zip(header, cells, strict=True)
                ]
            elif _SUMMARY.fullmatch(words(texts[0])) or _is_footnote(texts):
                keep[index] = False
                notes.append(f"line {self.lines[index]} ({texts[0][:30]!r})")
        if notes:
            warn(f"{self.name}: left out totals or notes on {some(notes)}.")
        columns = self.columns if keep.all() else [c.filter(keep) for c in self.columns]
        return Sheet(self.name, header, columns, self.lines[keep], self.preamble, self.typed)

    def _suspect_rows(self) -> Array:
        """The few rows that may not be data, judged by their first cell."""
        first = next((i for i, header in enumerate(self.header) if header), 0)
        cells, index = self.distinct(first)
        odd = [
            not (text := cell.strip())
            or text == self.header[first]
            or (not text[0].isdigit() and bool(_CLUTTER.match(words(text)) or text[0] in "#`<"))
            for cell in cells
        ]
        suspect = np.array(odd, dtype=bool)[index]
        suspect[:2] = True
        rows = np.flatnonzero(suspect)
        if len(rows) > 100:  # the first column is sparse: rows that start with a number are data
            for column in self.columns[first + 1 : first + 4]:
                numeric = pc.match_substring_regex(column.take(rows), r"^\s*[-+.,]?\d")
                rows = rows[~numeric.to_numpy(zero_copy_only=False) | (rows >= len(self) - 3)]
        return rows


def _is_text(column: pa.Array) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def _is_units_row(cells: list[str], below: list[str]) -> bool:
    """No numbers, and words where the next row has numbers; or only dashes."""
    if not "".join(cells).strip("-–"):
        return True
    if any(re.search(r"^[-+.,]?\d|\d\d", cell) for cell in cells):
        return False
    over_numbers = (c for c, b in zip(cells, below, strict=True) if re.match(r"[-+−.,]?\d", b))
    return any(cell == "m" or not MISSING_WORDS.fullmatch(cell) for cell in over_numbers)


def _is_footnote(texts: list[str]) -> bool:
    comment = texts[0].startswith("#") and len(texts) == 1
    return comment or bool(re.match(rf"({_FOOTNOTE})\s*[.:]", texts[0], re.I))
