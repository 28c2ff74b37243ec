"""Finding the table in delimited text, a workbook or Parquet, told apart by content."""

import csv
import datetime
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
from pyarrow.parquet import ParquetFile
from python_calamine import CalamineWorkbook

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.dates import has_months_across
from geosolar.files.headers import with_rows_above
from geosolar.files.non_data_rows import only_data_rows
from geosolar.files.sheet import Sheet, whole
from geosolar.files.sources import check_workbook
from geosolar.files.text import decode, in_full
from geosolar.files.vocabulary import Vocabulary

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_SEPARATORS = (";", "\t", ",", "|", " ")
_HEADER_WITHIN = 100  # rows
_SURE = 5  # known columns that settle which row is the header


def is_text(data: bytes) -> bool:
    return not data.startswith((_ZIP, _OLD_EXCEL, _PARQUET))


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
    if data.startswith(_PARQUET):
        return _with_rows(_from_parquet(data, name, vocabulary))
    return _with_rows(only_data_rows(_from_workbook(data, name, vocabulary, sheet), vocabulary))


class _Layout(NamedTuple):
    """How a text holds its table."""

    preamble: list[list[str]]
    header: list[str]
    separator: str
    #: Where the rows start: the line's number, and the position in the text.
    first_line: int
    body_start: int


def from_text(text: str, name: str, vocabulary: Vocabulary) -> Sheet:
    layout = _text_layout(text, name, vocabulary)
    body = text[layout.body_start :]
    if layout.separator == " ":
        body = "\n".join("\t".join(line.split()) for line in body.split("\n"))
    sheet = _body(body, name, layout.header, layout.separator.replace(" ", "\t"), layout.first_line)
    sheet.preamble = layout.preamble
    return _with_rows(only_data_rows(sheet, vocabulary))


def _text_layout(text: str, name: str, vocabulary: Vocabulary) -> _Layout:
    lines = text[:100_000].split("\n", _HEADER_WITHIN)[:_HEADER_WITHIN]
    best, at, separator = 0, 0, ","
    for number, line in enumerate(lines):
        for candidate in filter(line.__contains__, _SEPARATORS):
            if candidate == " " and re.search("[;,:=]", line):
                continue
            score = vocabulary.score(_split(line, candidate))
            if score > best:
                best, at, separator = score, number, candidate
        if best >= _SURE:
            break
    if not best or (best == 1 and _has_months_across(lines[:at])):
        raise _no_header(name, [line for line in lines if line.strip()])
    preamble = [_split(line, separator) if separator != " " else [line] for line in lines[:at]]
    header = with_rows_above(_split(lines[at], separator), preamble, vocabulary)
    return _Layout(preamble, header, separator, at + 2, sum(map(len, lines[: at + 1])) + at + 1)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return re.findall(r"\S+(?: \([^()]*\))?", line)  # a unit stays with its name
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _regular_columns(body: str, width: int, separator: str) -> list[pa.Array] | None:
    """Rows as columns of text; None if they are of unequal length or loosely quoted."""
    names = [str(position) for position in range(width)]
    quoted = '"' in body
    if quoted and (f'{separator} "' in body or body.count('"') % 2):
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body.encode()),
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


def _body(body: str, name: str, header: list[str], separator: str, first_line: int) -> Sheet:
    columns = _regular_columns(body, len(header), separator)
    if columns is not None:
        return Sheet(name, header, columns, first_line + np.arange(len(columns[0])))

    # The slower reader pads the rows, or names the line.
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
    return Sheet.from_rows(name, header, rows, lines[:-1])


def _from_workbook(data: bytes, name: str, vocabulary: Vocabulary, wanted: str | None) -> Sheet:
    pages = workbook_pages(data, name)
    if wanted is not None and wanted not in pages:
        raise InputError(
            f"{name}: no sheet {wanted!r}. Choose {argument('sheet')} from: {some(pages)}."
        )
    fits = {
        page: max(
            ((vocabulary.score(row), -at) for at, row in enumerate(rows[:_HEADER_WITHIN])),
            default=(0, 0),
        )
        for page, rows in pages.items()
        if wanted in (None, page)
    }
    page = max(fits, key=lambda page: fits[page][0])
    score, at = fits[page][0], -fits[page][1]
    rows = pages[page]
    if not score or (score == 1 and any(map(has_months_across, rows[:at]))):
        raise _no_header(name, [" ".join(row) for row in rows if any(row)])
    if others := [other for other in fits if other != page and fits[other][0] >= max(score, 2)]:
        raise InputError(
            f"{name}: the sheets {some(map(repr, [page, *others]))} each hold such a table. "
            f"Choose one with {argument('sheet')}, or put them all on one."
        )
    if others := [other for other in fits if other != page and fits[other][0] >= 3]:
        warn(
            f"{name}: read the sheet {page!r}, not {some(map(repr, others))}; "
            f"see {argument('sheet')}."
        )
    header = with_rows_above(rows[at], rows[:at], vocabulary)
    lines = list(range(at + 2, len(rows) + 1))
    return Sheet.from_rows(name, header, rows[at + 1 :], lines, preamble=rows[:at])


def workbook_pages(data: bytes, name: str) -> dict[str, list[list[str]]]:
    if data.startswith(_ZIP):
        check_workbook(name, data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        pages = {
            page: book.get_sheet_by_name(page).to_python(skip_empty_area=False)
            for page in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{name}: not a readable workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    return {page: [list(map(_text, row)) for row in rows] for page, rows in pages.items()} or {
        "": []
    }


def _text(cell: object) -> str:
    if isinstance(cell, float) and abs(cell) >= 1e15:  # a long code
        return in_full(cell)
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # and 1.2340, since a cell that holds a number groups no thousands
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)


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


def _with_rows(sheet: Sheet) -> Sheet:
    if not len(sheet):
        raise InputError(f"{sheet.name}: has column names but no rows. Export it again.")
    return sheet


def _has_months_across(lines: Sequence[str]) -> bool:
    return any(has_months_across([line[:1000]]) for line in lines[:_HEADER_WITHIN])


def _no_header(name: str, lines: Sequence[str]) -> InputError:
    if _has_months_across(lines):
        return InputError(
            f"{name}: is a monthly table (it has a column for each month). Give one row a day."
        )
    start = f"it starts {lines[0][:80]!r}" if lines else "it is empty"
    return InputError(
        f"{name}: no row of column names that geosolar knows ({start}). "
        f"Add a header row, or name the columns with {argument('columns', {'NAME': 'HEADER'})}."
    )
