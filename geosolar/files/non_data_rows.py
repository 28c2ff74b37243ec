"""The rows of a table that are not data: more of the header, totals, notes and empty rows."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from geosolar.arrays import Array
from geosolar.feedback import some, warn
from geosolar.files import dates, headers
from geosolar.files.sheet import Sheet, too_many_values
from geosolar.files.spelling import MISSING_WORDS
from geosolar.files.text import words
from geosolar.files.vocabulary import Vocabulary

_SUMMARY = re.compile(
    r"((sub ?|grand )?tota(l|is|ls|les)|soma|suma?|medias?|mean|average|promedio|desvio padrao"
    r"|maxim[ao]s?|minim[ao]s?|maximum|minimum)( geral| mensal| mensual| anual| do mes)?"
)
_FOOTNOTE = r"fontes?|fuente|source|obs|notas?|notes?"
_SUMMARY_OR_FOOTNOTE = re.compile(rf"({_SUMMARY.pattern}|{_FOOTNOTE})\b")
_MOST_LABEL_ROWS = 3
_MOST_CLOSING_NOTES = 50


def only_data_rows(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """Take rows of qualifiers and units into the header; leave out empty rows, totals and notes."""
    keep = np.ones(len(sheet), dtype=bool)
    header = sheet.header
    top = [sheet.row(index) for index in range(min(len(sheet), _MOST_LABEL_ROWS + 2))]
    data = next(filter(headers.has_numbers, top), [""] * len(header))
    for index, cells in enumerate(top[:-1]):
        if cells != sheet.header:
            if _is_footnote([cell for cell in cells if cell] or [""]):
                continue
            if not headers.is_label_row(cells, data):
                break
            header = headers.with_row_below(header, cells, vocabulary)
        keep[index] = False

    named = replace(sheet, header=header).with_positions(vocabulary)
    known = [vocabulary.recognise(name) for name in named.header]
    day = next((known.index(name) for name in ("date", "day", "doy") if name in known), None)
    notes = _closing_notes(sheet, day) if day is not None else set()
    key = known.index("latitude") if day is None and "latitude" in known else day
    for index in _suspect_rows(sheet):
        cells = sheet.row(index)
        texts = [cell for cell in cells if cell]
        if not keep[index] or (key is not None and _names_a_row(cells[key], known[key])):
            continue
        if not texts or cells == sheet.header or re.fullmatch(r"```|</\w+>", texts[0]):
            keep[index] = False
        elif _SUMMARY.fullmatch(words(texts[0])) or _is_footnote(texts):
            notes.add(int(index))

    noted = [index for index in sorted(notes) if keep[index]]
    if noted:
        keep[noted] = False
        listed = (
            f"line {sheet.lines[index]} ({next(filter(None, sheet.row(index)))[:30]!r})"
            for index in noted
        )
        warn(f"{sheet.name}: left out totals or notes on {some(listed)}.")
    return replace(sheet.filter(keep), header=header).with_rows()


def refuse_shifted_rows(sheet: Sheet, separator: str, is_even: bool) -> None:
    """Refuse a number that was pushed under the spare separators at the end of the header.

    `is_even` says that every row has equally many cells, as a spreadsheet writes them.
    """
    width = max((position for position, name in enumerate(sheet.header, 1) if name), default=0)
    if width < 2 or width == len(sheet.header) or (is_even and separator != ","):
        return
    is_number = pc.match_substring_regex(sheet.columns[width], r"^\s*[-+.,]?\d[\d.,]*\s*$")
    rows = np.flatnonzero(is_number.to_numpy(zero_copy_only=False))
    may_all_be_cut = separator == "," and len(rows) > 0 and "." not in sheet.decimal_marks
    if 2 * len(rows) > len(sheet) and not may_all_be_cut:
        return  # a column without a name
    for row in rows[:_MOST_CLOSING_NOTES]:
        cells = sheet.row(row)[: width + 1]
        if not is_even or re.search(r"(^|,)-?\d+,\d+(,|$)", ",".join(cells)):
            raise too_many_values(f"{sheet.name}, line {sheet.lines[row]}", cells, width)


def _names_a_row(cell: str, column: str | None) -> bool:
    """Whether a cell holds a date, or a latitude in a table of places. No total has one."""
    if column == "latitude":
        return bool(re.match(r"[-+−]?\d", cell))
    if column != "date" and re.fullmatch(r"\d{1,3}", cell):
        return True
    return dates.is_date(cell)


def _closing_notes(sheet: Sheet, day: int) -> set[int]:
    """The rows of words that follow the last day."""
    notes = set()
    for index in range(len(sheet) - 1, max(len(sheet) - _MOST_CLOSING_NOTES, 0), -1):
        cells = sheet.row(index)
        texts = [cell for cell in cells if cell and not MISSING_WORDS.fullmatch(cell)]
        if not texts or re.fullmatch(r"```|</\w+>", texts[0]) or cells == sheet.header:
            continue
        if _names_a_row(cells[day], "day"):
            break
        has_values = any(re.fullmatch(r"[-+−]?[\d.,/:-]+", text) for text in texts)
        is_sentence = not has_values and len(re.findall(r"[^\W\d]{2,}", " ".join(texts))) > 1
        is_labelled = cells[day] in texts and not re.search(r"\d", cells[day])
        if is_sentence or is_labelled:
            notes.add(index)
        elif not _SUMMARY_OR_FOOTNOTE.match(words(texts[0])):
            break
    return notes


def _suspect_rows(sheet: Sheet) -> Array:
    """The few rows that may not be data, judged by their first cell."""
    first = next((i for i, header in enumerate(sheet.header) if header), 0)
    cells, index = sheet.distinct(first)
    odd = [not cell[:1].isdigit() and _is_odd(cell.strip(), sheet.header[first]) for cell in cells]
    suspect = np.array(odd, dtype=bool)[index]
    suspect[:2] = True
    rows = np.flatnonzero(suspect)
    if len(rows) > 100:  # the first column is sparse: rows that start with a number are data
        for column in sheet.columns[first + 1 : first + 4]:
            numeric = pc.match_substring_regex(column.take(rows), r"^\s*[-+.,]?\d")
            rows = rows[~numeric.to_numpy(zero_copy_only=False) | (rows >= len(sheet) - 3)]
    return rows


def _is_odd(text: str, header: str) -> bool:
    return text in ("", header) or text[0] in "#`<" or bool(_SUMMARY_OR_FOOTNOTE.match(words(text)))


def _is_footnote(texts: list[str]) -> bool:
    comment = texts[0].startswith("#") and len(texts) == 1
    return comment or bool(re.match(rf"({_FOOTNOTE})\s*[.:]", texts[0], re.I))
