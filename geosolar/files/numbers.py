"""Columns of numbers and coordinates."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.arrays import Array
from geosolar.feedback import warn
from geosolar.files.sheet import Sheet
from geosolar.files.spelling import as_meant, coordinate, is_south_or_west, number

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
# A sign or a letter that flags a number. C, F and K would be units, and O a mistyped zero.
_MARKED = re.compile(
    r"\s*([-+]?\d+(?:[.,]\d+)?(?= ?[*#†])|[-+]?\d*[.,]\d+) ?([*#†]+|(?![CFKO])[A-Z])\s*"
)
#: What loggers and archives write for "no value".
MISSING_CODES = (
    -99.0,
    -99.9,
    -99.99,
    -999.0,
    -999.9,
    -999.99,
    -9999.0,
    -9999.9,
    -99999.0,
    -6999.0,
    -5555.0,
)


def numbers(sheet: Sheet, column: int, thousands: bool = False) -> Array:
    """A column as floats, with NaN for missing-value words and codes.

    `thousands` says that values can pass 999, so that 1.234 may be a whole number.
    """
    values = _quickly(sheet, column, thousands)
    if values is None:
        written, index = sheet.distinct(column)
        cells = [match[1] if (match := _MARKED.fullmatch(cell)) else cell for cell in written]
        marked = [cell.strip() for cell, bare in zip(written, cells, strict=True) if cell != bare]
        if thousands:
            cells = _ungrouped(sheet, column, cells, index)
        values = np.empty(len(cells))
        for position, cell in enumerate(cells):
            try:
                values[position] = number(cell)
            except ValueError:
                problem = "is not a number. Correct it, or leave the cell empty."
                raise sheet.error(int(np.argmax(index == position)), column, problem) from None
        values = values[index]
        if marked:
            warn(
                f"{sheet.name}, column {sheet.header[column]!r}: numbers with a mark, such as "
                f"{marked[0]!r}, are taken as they are. If the mark means a fault, empty the cells."
            )
    low = values <= -99
    if low.any():
        values = np.where(np.isin(values.round(2), MISSING_CODES), np.nan, values)
    return values


def coordinates(sheet: Sheet, column: int, axis: str) -> Array:
    """A column as decimal degrees. Longitudes may run from 0 to 360."""
    values = _quickly(sheet, column, thousands=False)
    if values is None:
        cells, index = sheet.distinct(column)
        values = np.empty(len(cells))
        for position, cell in enumerate(cells):
            try:
                values[position] = coordinate(cell, axis)
            except ValueError:
                problem = f"is not a {axis}. Write it like -12.6775 or 12°40'39\"S."
                raise sheet.error(int(np.argmax(index == position)), column, problem) from None
        values = values[index]
    codes = MISSING_CODES if axis == "latitude" else MISSING_CODES[3:]
    values = np.where(np.isin(values, codes), np.nan, as_meant(values))
    wild = np.abs(values) > (90 if axis == "latitude" else 360)
    if wild.any():
        raise sheet.error(
            int(np.argmax(wild)),
            column,
            f"is not a {axis} in degrees. Convert metres (UTM) to degrees, and check for swapped "
            "columns or a lost decimal mark.",
        )
    if is_south_or_west(sheet.header[column]):
        if (values < 0).any() and (values > 0).any():
            problem = "has a sign, and other rows have none. Take the hemisphere out of the header."
            raise sheet.error(int(np.argmax(values < 0)), column, problem)
        return np.where(np.abs(values) > 180, (360 - np.abs(values)).round(9), -np.abs(values))
    # Unrounded, 314.1 − 360 is not −45.9, and may fall in the next cell of a map.
    return np.where(values > 180, (values - 360).round(9), values)


def _quickly(sheet: Sheet, column: int, thousands: bool) -> Array | None:
    """Convert a column of plain numbers at once; None if any cell needs a closer look."""
    cells, index = sheet.values(column)
    try:
        if pa.types.is_string(cells.type):
            cells = _with_points(cells)
            if thousands and _may_be_grouped(cells):
                return None
            cells = pc.if_else(pc.equal(cells, ""), None, cells)
        elif pa.types.is_float32(cells.type):
            cells = cells.cast(pa.string())  # 18.2 rather than 18.200000762
        values = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowException:
        return None
    return None if np.isinf(values).any() else values[index]


def _with_points(cells: pa.Array) -> pa.Array:
    """Commas turned into points, in one pass over the column's bytes."""
    valid, offsets, data = cells.buffers()
    changed = pa.py_buffer(data.to_pybytes().replace(b",", b".")) if data else data
    return pa.Array.from_buffers(
        cells.type, len(cells), [valid, offsets, changed], -1, cells.offset
    )


def _may_be_grouped(cells: pa.Array) -> bool:
    point = pc.find_substring(cells, ".")
    three_after = pc.equal(pc.subtract(pc.binary_length(cells), point), 4)
    return bool(pc.any(pc.and_(three_after, pc.greater(point, 0))).as_py())


def _ungrouped(sheet: Sheet, column: int, cells: list[str], index: Array) -> list[str]:
    """Drop the mark in 1.234 or 1,234 where the file shows that it groups thousands."""
    cells = [cell.strip() for cell in cells]
    for mark, other in (".,", ",."):
        marked = [cell for cell in cells if mark in cell and other not in cell]
        if not marked or not all(map(_GROUPED.fullmatch, marked)):
            continue
        if sheet.decimal_marks == {mark} or (sheet.typed and mark == "."):
            continue
        if sheet.decimal_marks != {other}:
            if (
                not sheet.decimal_marks
                and mark == "."
                and len(marked) == len(list(filter(None, cells)))
            ):
                continue  # every number has three decimals
            raise sheet.error(
                int(np.argmax(index == cells.index(marked[0]))),
                column,
                "may have decimals or thousands. Write it without a thousands separator.",
            )
        cells = [cell.replace(mark, "") for cell in cells]
    return cells
