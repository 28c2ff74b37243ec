"""Tables whose columns are set apart by spaces.

Where the values are lined up, the gutters between them give the columns, so a cell may be blank or
hold several words, and a name belongs to the column that it stands over. Otherwise the words of a
line are its cells, in order.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some
from geosolar.files import layout
from geosolar.files.aligned_names import Heading, Span, has_gaps, names_in, overlap
from geosolar.files.layout import commonest, is_rule, is_value
from geosolar.files.sheet import Sheet
from geosolar.files.spelling import MISSING_WORDS
from geosolar.files.vocabulary import Vocabulary

_CELL = re.compile(r'"[^"]*"|\d\d?:\d\d(?::\d\d)? [AaPp]\.?[Mm]?\.?(?!\S)|\S+')
#: Lines that differ only in their digits are laid out alike, so each such shape is studied once.
_AS_SHAPE = str.maketrans("012345678", "999999999")


class _Columns(NamedTuple):
    header: list[str]
    #: None if the cells are the words of a line, in order.
    spans: list[Span] | None


def aligned_table(
    name: str, lines: list[str], header: layout.Header, vocabulary: Vocabulary
) -> Sheet:
    """The table in some lines of text without tabs. Of `header`, only the rows count."""
    heading, top, start = Heading.around(lines, header, vocabulary)
    repeated = {line.strip() for line in lines[top:start]}
    body = {
        number: line
        for number, line in enumerate(lines[start:], start + 1)
        if line.strip() and line.strip() not in repeated and not is_rule(line)
    }
    shapes = _shapes_of_data([line.translate(_AS_SHAPE) for line in body.values()])
    columns = _columns(shapes, heading, name) if shapes else _Columns(names_in(heading.main), None)

    width, is_data = len(columns.header), set(shapes)
    rows = []
    for number, line in body.items():
        if line.translate(_AS_SHAPE) not in is_data:  # a total or a note
            cells = _cells(line)
            rows.append([*cells[: width - 1], " ".join(cells[width - 1 :])])
        elif columns.spans:
            rows.append([line[left:right].strip().strip('"') for left, right in columns.spans])
        else:
            rows.append(_in_order(line, width, f"{name}, line {number}"))
    preamble = [[line] for line in lines[: header.start if header.row is None else header.row]]
    return Sheet.from_rows(name, columns.header, rows, list(body), preamble=preamble)


def _cells(line: str) -> list[str]:
    return [cell.strip('"') for cell in _CELL.findall(line)]


def _is_reading(cell: str) -> bool:
    return is_value(cell) or bool(MISSING_WORDS.fullmatch(cell))


def _shapes_of_data(shapes: list[str]) -> list[str]:
    """The different shapes of the lines that have values, and start as most of those do."""
    with_values = [shape for shape in dict.fromkeys(shapes) if any(map(is_value, _cells(shape)))]
    dated = [shape for shape in with_values if is_value(_cells(shape)[0])]
    is_dated, has_values = set(dated).__contains__, set(with_values).__contains__
    return dated if 2 * sum(map(is_dated, shapes)) >= sum(map(has_values, shapes)) else with_values


def _columns(shapes: list[str], heading: Heading, name: str) -> _Columns:
    counts = [len(_cells(shape)) for shape in shapes]
    count = commonest(sorted(counts, reverse=True))
    names = names_in(heading.main)

    if spans := _between_gutters(shapes):
        spans = _with_pieces_joined(spans, shapes, heading)
        named = heading.over(spans, [span for span in spans if not _has_words(span, shapes)])
        fits_in_order = set(counts) == {len(names)}
        if named and (len(named) == len(names) or not fits_in_order):
            return _Columns(list(named.values()), list(named))

    if not names:
        return _Columns([""] * count, None)
    if count in (len(names_in(line)) for line in (heading.main, *heading.below)):
        spans = _usual_spans([s for s, n in zip(shapes, counts, strict=True) if n == count])
        named = heading.over(spans, spans)
        if named and len(named) == count:
            return _Columns(list(named.values()), None)

    has_unused_name = any(map(heading.vocabulary.recognise, names[max(counts) :]))
    fewest = min(shapes, key=lambda shape: len(_cells(shape)))
    if has_unused_name or any(map(is_value, _cells(fewest)[len(names) :])):
        raise InputError(
            f"{name}: its columns are set apart by spaces, and the {len(names)} names "
            f"({some(names)}) cannot be matched to the {count} values of a row. Pass over the "
            f"names with {argument('header_row', 0)}, and give each column's position with "
            f"{argument('columns')}.",
            remedy={"header_row": 0},
        )
    return _Columns(heading.in_order(), None)


def _between_gutters(shapes: list[str]) -> list[Span] | None:
    """The stretches in which some line has text; None unless each holds one value a line."""
    marks = np.zeros(max(map(len, shapes)) + 2, dtype=int)
    for shape in shapes:
        for cell in _CELL.finditer(shape):
            marks[cell.start() + 1 : cell.end() + 1] = 1
    edges = np.flatnonzero(np.diff(marks)).tolist()
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    for span in spans:
        if any(sum(map(_is_reading, _cells(text))) > 1 for text in _texts(span, shapes)):
            return None
    return spans


def _texts(span: Span, shapes: Sequence[str]) -> set[str]:
    return {shape[span[0] : span[1]].strip() for shape in shapes} - {""}


def _has_words(span: Span, shapes: Sequence[str]) -> bool:
    texts = _texts(span, shapes)
    return 2 * sum(_is_reading(text.strip('"')) for text in texts) < len(texts)


def _with_pieces_joined(spans: list[Span], shapes: list[str], heading: Heading) -> list[Span]:
    """As one column: the words of a name, a date and its time, and values that wander."""
    names = heading.spans()
    joined = spans[:1]
    for before, span in pairwise(spans):
        over = [name for name in names if overlap(name, span) > 0]
        shares_a_name = bool(over) and all(overlap(name, joined[-1]) > 0 for name in over)
        is_close = span[0] - before[1] == 1 and (shares_a_name or not over)
        are_words = _has_words(joined[-1], shapes) and _has_words(span, shapes)
        together = _texts((joined[-1][0], span[1]), shapes)
        is_stamp = bool(names) and all(re.fullmatch(layout.DATE, text) for text in together)
        wanders = shares_a_name and all(len(_cells(text)) == 1 for text in together)
        if wanders or (is_close and (are_words or is_stamp)):
            joined[-1] = (joined[-1][0], span[1])
        else:
            joined.append(span)
    return joined


def _usual_spans(shapes: list[str]) -> list[Span]:
    """Where each word mostly lies, in lines that have equally many."""
    spans = np.median([[cell.span() for cell in _CELL.finditer(s)] for s in shapes], axis=0)
    return [(int(left), int(right)) for left, right in spans]


def _in_order(line: str, width: int, where: str) -> list[str]:
    """A line's words as its cells. Words beyond the last column are part of it, or a remark."""
    cells = _cells(line)
    beyond = cells[width:]
    if beyond and not any(map(_is_reading, cells[width - 1 :])):
        return [*cells[: width - 1], " ".join(cells[width - 1 :])]
    may_have_a_blank = 1 < len(cells) < width and has_gaps(line.strip())
    if may_have_a_blank or (beyond and _is_reading(beyond[0])):
        raise InputError(
            f"{where}: {len(cells)} values under {width} column names ({some(cells)}). They are "
            "set apart by spaces and not lined up, so it is unclear which is which. Give that "
            "line one value a column, with NA for a missing one."
        )
    return cells
