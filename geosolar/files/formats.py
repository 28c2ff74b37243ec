"""Finding the table in text, a workbook or Parquet, told apart by content."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv
from pyarrow.parquet import ParquetFile

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some
from geosolar.files import layout
from geosolar.files.aligned import aligned_table
from geosolar.files.aligned_names import names_in
from geosolar.files.headers import column_names, no_header
from geosolar.files.non_data_rows import only_data_rows, refuse_shifted_rows
from geosolar.files.sheet import Sheet, whole
from geosolar.files.text import decode
from geosolar.files.vocabulary import Vocabulary
from geosolar.files.workbooks import OLD_EXCEL, ZIP, from_workbook

PARQUET = b"PAR1"
_SEPARATORS = (";", "\t", ",", "|", " ")
_LONGEST_TOP = 100_000  # characters within which the header is looked for
_ROWS_THAT_SHOW_THE_WIDTH = 12


def is_text(data: bytes) -> bool:
    return not data.startswith((ZIP, OLD_EXCEL, PARQUET))


def open_sheet(
    data: bytes,
    name: str,
    vocabulary: Vocabulary,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sheet:
    """The table whose header best fits the vocabulary."""
    if is_text(data):
        return from_text(decode(data, name, encoding), name, vocabulary)
    if data.startswith(PARQUET):
        return _from_parquet(data, name, vocabulary).with_rows()
    return from_workbook(data, name, vocabulary, sheet)


def from_text(text: str, name: str, vocabulary: Vocabulary, header_row: int | None = None) -> Sheet:
    """The table in a text. `header_row` is the line of its names, from 1; 0 if it has none."""
    count = layout.HEADER_WITHIN + (header_row or 0)
    lines = text[: _LONGEST_TOP * count // layout.HEADER_WITHIN].split("\n", count)[:count]
    header, separator = _text_layout(lines, name, vocabulary, header_row)
    top = lines[: header.start + _ROWS_THAT_SHOW_THE_WIDTH]
    rows = [_split(line, separator) for line in top]
    if separator == " " or (separator == "\t" and _is_aligned_by_tabs(rows, header)):
        sheet = aligned_table(name, text.expandtabs().split("\n"), header, vocabulary)
        return only_data_rows(sheet, vocabulary)

    names, start = column_names(name, rows, header, vocabulary)
    offset = sum(map(len, lines[:start])) + start
    columns = _regular_columns(text, offset, len(names), separator)
    is_even = True
    if columns is None:
        sheet, is_even = _from_uneven_rows(text[offset:], name, names, separator, start + 1)
    else:
        sheet = Sheet(name, names, columns, start + 1 + np.arange(len(columns[0])))
    sheet.preamble = rows[: start if header.row is None else header.row]
    sheet = only_data_rows(sheet, vocabulary)
    refuse_shifted_rows(sheet.with_positions(vocabulary), separator, is_even)
    return sheet


def _text_layout(
    lines: list[str], name: str, vocabulary: Vocabulary, header_row: int | None
) -> tuple[layout.Header, str]:
    """The header and the separator: by the names if they are known, and else by the values."""
    named, by_names = layout.Header(None, 0), None
    if header_row is None:
        named, by_names = layout.best_header(_ways_to_split(lines), vocabulary)
        if by_names and not layout.is_in_doubt(named, vocabulary):
            return named, by_names

    separator = _separator_of_values(lines[header_row or 0 :]) or by_names or ","
    rows = [_split(line, separator) for line in lines]
    is_split_alike = separator == by_names or {separator, by_names} == {" ", "\t"}
    if by_names and is_split_alike and layout.heads_the_values(named, rows):
        return named, by_names
    if header := layout.by_shape(rows, vocabulary, header_row):
        return header, separator
    if header_row:
        raise InputError(
            f"{name}: {argument('header_row', header_row)} is an empty line, or beyond the last. "
            "Leave it out, or count the lines from 1.",
            remedy={"header_row": None},
        )
    raise no_header(name, [line for line in lines if line.strip()])


def _ways_to_split(lines: list[str]) -> Iterator[tuple[int, list[str], str]]:
    for number, line in enumerate(lines):
        for separator in filter(line.__contains__, _SEPARATORS):
            if separator != " " or not re.search("[;,:=]", line):
                yield number, _split(line, separator), separator


def _separator_of_values(lines: list[str]) -> str | None:
    """The separator that leaves most of the text as numbers and dates."""
    found = dict.fromkeys(_SEPARATORS, 0)
    for line in lines:
        for separator in filter(line.__contains__, _SEPARATORS):
            values = filter(layout.is_value, _split(line, separator))
            found[separator] += sum(len(value.strip()) for value in values)
    return max(found, key=found.__getitem__) if any(found.values()) else None


def _split(line: str, separator: str) -> list[str]:
    line = line[:_LONGEST_TOP]
    if separator == " ":
        return names_in(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _is_aligned_by_tabs(rows: list[list[str]], header: layout.Header) -> bool:
    """Whether the names have extra tabs, to stand over long values, which no row of values has."""
    widths = {len(row) for row in rows[header.start :] if sum(map(layout.is_value, row))}
    if header.row is None or not widths:
        return False
    named = [position for position, cell in enumerate(rows[header.row]) if cell.strip()]
    return bool(named) and max(widths) == len(named) <= named[-1]


def _regular_columns(text: str, offset: int, width: int, separator: str) -> list[pa.Array] | None:
    """The rows from `offset` on as columns of text; None if they are uneven or loosely quoted."""
    names = [str(position) for position in range(width)]
    quoted = text.find('"', offset) >= 0
    if quoted and (text.find(f'{separator} "', offset) >= 0 or text.count('"', offset) % 2):
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(_encoded(text, offset)),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**24),
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=quoted, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    return list(map(whole, table.columns))


def _encoded(text: str, offset: int) -> pa.Buffer:
    """The text from `offset` on, in UTF-8. No other copy of it outlives this call."""
    if text.isascii():
        return pa.py_buffer(text.encode())[offset:]
    return pa.py_buffer(text[offset:].encode())  # mostly ASCII once the header is off, and quick


def _from_uneven_rows(
    body: str, name: str, header: list[str], separator: str, first_line: int
) -> tuple[Sheet, bool]:
    """The slower reader, which pads the rows or names the line; and if they are all as long."""
    reader = csv.reader(io.StringIO(body), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    lines = [first_line]
    try:
        for row in reader:
            rows.append(row)
            lines.append(first_line + reader.line_num)
    except csv.Error as error:
        raise InputError(
            f"{name}, line {lines[-1]}: {error}. Look for a quotation mark without its pair."
        ) from error
    if len(rows) > 1 and not body.endswith("\n") and 1 < len(rows[-1]) < min(map(len, rows[:-1])):
        raise InputError(
            f"{name}, line {lines[-2]}: the file ends in the middle of a row "
            f"({some(rows[-1])}). Copy or download it again, or delete that line."
        )
    is_even = len({len(row) for row in rows if len(row) > 2}) <= 1
    return Sheet.from_rows(name, header, rows, lines[:-1]), is_even


def _from_parquet(data: bytes, name: str, vocabulary: Vocabulary) -> Sheet:
    """Known columns of text, such as a station's code, repeat, and are read as dictionaries."""
    try:
        repeating = [
            field.name
            for field in ParquetFile(pa.BufferReader(data)).schema_arrow
            if field.type in (pa.string(), pa.large_string()) and vocabulary.recognise(field.name)
        ]
        file = ParquetFile(pa.BufferReader(data), read_dictionary=repeating)
        table = file.read(use_threads=False)
        table.validate(full=True)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name}: damaged Parquet ({error}). Copy or export it again.") from error
    sheet = Sheet.from_arrow(name, table)
    del table
    pa.default_memory_pool().release_unused()  # what the decoding took, which Arrow would keep
    return sheet
