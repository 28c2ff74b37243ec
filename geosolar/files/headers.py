"""Column names that take several rows, or lie under merged cells."""

import re

from geosolar.files.spelling import MISSING_WORDS
from geosolar.files.text import tidy
from geosolar.files.vocabulary import Vocabulary

# Numbers that belong in a name: an hour, a height, a depth, tenths.
_NUMBER_IN_A_NAME = re.compile(r"\b\d+([.,]\d)? ?(hs?|horas|c?m|mm|[°º]C|utc)\b|^\d\d?:00$", re.I)
_NUMBER = re.compile(r"[-+−.,]?\d")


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
        if name or vocabulary.is_remark(merged, label):
            merged = name
        bracketed = label if re.fullmatch(r"\(.*\)|\[.*\]", label) else f"({label})"
        names.append(f"{merged} {bracketed}" if merged else label)
    return names


def with_rows_above(cells: list[str], above: list[list[str]], vocabulary: Vocabulary) -> list[str]:
    """Column names; `Máx` under a merged `Temperatura` takes both words."""
    header = list(map(tidy, cells))
    if above and "".join(above[-1][:1]).endswith(":"):  # a fact, such as "Altitude:"
        return header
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
