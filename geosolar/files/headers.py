"""Column names that take several rows, or lie under merged cells."""

import re
from collections.abc import Sequence

from geosolar.arguments import command
from geosolar.errors import InputError
from geosolar.files import layout
from geosolar.files.dates import has_months_across
from geosolar.files.spelling import MISSING_WORDS
from geosolar.files.text import tidy, words
from geosolar.files.vocabulary import Vocabulary

# Numbers that belong in a name: an hour, a height, a depth, tenths.
_NUMBER_IN_A_NAME = re.compile(r"\b\d+([.,]\d)? ?(hs?|horas|c?m|mm|[°º]C|utc)\b|^\d\d?:00$", re.I)
_NUMBER = re.compile(r"[-+−.,]?\d")
_UNIT = re.compile(
    r"[(\uff08].*[)\uff09]|\[.*\]|%"
    r"|([°ºo]|deg ?|graus? ?)?[CFK]|[mc]m|in|h|min|[kh]Pa|mb|mph|kt|knots|ly"
    r"|(mm|k?m|[mk]?j|k?wh?|cal|h)[ ./]\S*[-/\d²shd]\S*",
    re.I,
)
_STATISTIC = re.compile(r"max\w*|min\w*|med\w*|mean|avg|prom\w*")


def column_names(
    file: str, rows: layout.Rows, header: layout.Header, vocabulary: Vocabulary
) -> tuple[list[str], int]:
    """The names of a grid's columns, empty where it has none, and the row that follows them."""
    below = rows[header.start : header.start + 10]
    if header.row is None:
        return [""] * layout.commonest(len(row) for row in below if row), header.start
    cells, above = rows[header.row], list(rows[: header.row])
    if header.score == 1 and any(map(has_months_across, above)):
        raise monthly(file, "it has a column for each month")
    if layout.is_numbered(cells):
        return list(map(tidy, cells)), header.start
    if names := _without_padding(cells, below, vocabulary):
        return names + [""] * (len(cells) - len(names)), header.start + 1
    return with_rows_above(cells, above, vocabulary), header.start


def monthly(file: str, evidence: str, way_out: str = "", **remedy: str) -> InputError:
    return InputError(
        f"{file}: is a monthly table ({evidence}), and geosolar needs days. Give one row a day; "
        f"for a place's monthly means of Rs, {command('query')} reads the atlas's monthly maps."
        + way_out,
        remedy=remedy,
    )


def no_header(file: str, lines: Sequence[str]) -> InputError:
    """The refusal of a file that has neither known names nor rows of values."""
    if any(has_months_across([line[:1000]]) for line in lines[: layout.HEADER_WITHIN]):
        return monthly(file, "it has a column for each month")
    start = f"it starts {lines[0][:80]!r}" if lines else "it is empty"
    return InputError(
        f"{file}: no row of column names that geosolar knows, and no rows of numbers ({start}). "
        "Check that it is the right file."
    )


def has_numbers(cells: list[str]) -> bool:
    rest = (_NUMBER_IN_A_NAME.sub("", cell) for cell in cells)
    return any(_NUMBER.match(cell) or re.search(r"\d\d", cell) for cell in rest)


def is_label_row(cells: list[str], data: list[str]) -> bool:
    """No numbers, and words where a row of `data` has numbers; or only dashes."""
    if not "".join(cells).strip("-–"):
        return True
    if has_numbers(cells):
        return False
    over_numbers = (cell for cell, value in zip(cells, data, strict=True) if _NUMBER.match(value))
    return any(cell == "m" or not MISSING_WORDS.fullmatch(cell) for cell in over_numbers)


def with_row_below(header: list[str], labels: list[str], vocabulary: Vocabulary) -> list[str]:
    """Each name with the qualifier or unit under it. A merged name covers those to its right."""
    names, merged = [], ""
    for name, label in zip(header, map(tidy, labels), strict=True):
        if not label.strip("-–"):
            names.append(name)
            merged = ""
            continue
        whole_word = name.removesuffix("-") + label  # PRECIPI- over TACAO
        if name.endswith("-") or (_is_cut(name, label) and vocabulary.recognise(whole_word)):
            names.append(whole_word)
            merged = whole_word
            continue
        if name or vocabulary.is_remark(merged, label):
            merged = name
        names.append(f"{merged} {_bracketed(label)}" if merged else label)
    return names


def _is_cut(name: str, label: str) -> bool:
    is_word = not _STATISTIC.fullmatch(words(label)) and not _UNIT.fullmatch(label)
    return name.isalpha() and label.isalpha() and is_word


def _bracketed(label: str) -> str:
    return label if re.fullmatch(r"\(.*\)|\[.*\]", label) else f"({label})"


def _without_padding(
    cells: list[str], below: layout.Rows, vocabulary: Vocabulary
) -> list[str] | None:
    """The names of a table copied from a web page, whose merged cells left no empty ones.

    The values are then wider than the names, and a short second row has `MAX` and `MIN` for a name
    that covers both. None if the table is not of that kind, or if it is unclear which name that is.
    """
    if len(below) < 2 or has_numbers(below[0]):
        return None
    names, labels, *data = (_trimmed(row) for row in (cells, *below))
    extra = max(map(len, data)) - len(names)
    if extra < 1 or not all([*names, *labels]):
        return None

    groups: list[list[str]] = [[]]
    for label in labels:
        if _STATISTIC.fullmatch(words(label)):
            if label in groups[-1]:
                groups.append([])
            groups[-1].append(label)
        elif words(label) != "total":
            return None
    if not groups[0] or sum(len(group) - 1 for group in groups) != extra:
        return None

    maxima = [vocabulary.recognise(f"{name} (max)") for name in names]
    covering = [position for position, known in enumerate(maxima) if known in ("tmax", "rhmax")]
    if len(groups) == 1 and "tmax" in maxima:
        covering = [position for position in covering if maxima[position] == "tmax"]
    if len(covering) != len(groups):
        return None
    for position, group in reversed(list(zip(covering, groups, strict=True))):
        names[position : position + 1] = [f"{names[position]} ({label})" for label in group]
    return names


def _trimmed(row: list[str]) -> list[str]:
    cells = list(map(tidy, row))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_row_of_units(row: list[str]) -> bool:
    """Its first cell may say so, or give the form of the dates."""
    cells = [cell for cell in map(tidy, row[1:]) if cell.strip("-")]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def with_rows_above(cells: list[str], above: list[list[str]], vocabulary: Vocabulary) -> list[str]:
    """Column names; `Máx` under a merged `Temperatura` takes both words."""
    header = list(map(tidy, cells))
    if above and "".join(above[-1][:1]).endswith(":"):  # a fact, such as "Altitude:"
        return header
    if above and _is_row_of_units(above[-1]):
        units = [*map(tidy, above[-1]), *[""] * len(header)]
        header = with_rows_above(header, above[:-1], vocabulary)
        first = vocabulary.recognise(header[0]) if header else None
        if first in (None, "station", *layout.OF_DATE) or not _UNIT.fullmatch(units[0]):
            units[0] = ""
        return [
            f"{name} {_bracketed(unit)}" if name and unit.strip("-") else name
            for name, unit in zip(header, units, strict=False)
        ]
    rows = [list(map(tidy, row)) for row in above[-2:] if len(row) > 1 and len(above[-1]) > 1]
    groups = [_spread(row, header) for row in reversed(rows)]
    for position, cell in enumerate(header):
        if vocabulary.recognise(cell):
            # A title starts in the first column, and a line of facts has colons or numbers.
            is_group = rows and not has_numbers(rows[-1]) and ":" not in "".join(rows[-1])
            group = groups[0][position] if is_group and any(rows[-1][1:]) else ""
            if vocabulary.is_qualified_by(cell, group):
                header[position] = f"{cell} ({group})"
            continue
        joined = cell
        for row in groups:
            joined = f"{row[position]} {joined}".strip()
            if vocabulary.recognise(joined):
                header[position] = joined
                break
    return header


def _spread(row: list[str], header: list[str]) -> list[str]:
    """The text above each column: its own, or that of a merged cell to its left."""
    texts, merged = [], ""
    for position, cell in enumerate(header):
        own = row[position] if position < len(row) else ""
        merged = own or merged
        texts.append(merged if cell else own)
    return texts
