"""What the readers of named formats share: a publisher's columns declared as data."""

import csv
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.physics import sun
from geosolar.weather import units
from geosolar.weather.account import BY_FORMAT, BY_HEADER, Account, ColumnSource
from geosolar.weather.origin import MODELLED, ORIGIN, WEATHER_ORIGIN
from geosolar.weather.readers import common

#: A format shows what it is within this many characters.
HEAD = 12_000
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*[A-Za-z]?")


class Field(NamedTuple):
    """What a publisher's column holds."""

    name: str
    #: As `units.UNITS` names it. If empty, it is found as in the user's own tables.
    unit: str = ""
    unit_from: str = BY_FORMAT


def take(
    sheet: Sheet, fields: Mapping[str, Field], settings: common.Settings, beside: Iterable[str] = ()
) -> tuple[dict[str, Array], Account]:
    """The weather in standard units. Of two `fields` with one name, the first counts.

    `beside` names the headers that the reader uses itself, such as the date's.
    """
    columns: dict[str, Array] = {}
    account = settings.account(sheet.name)
    without_unit: dict[str, int] = {}
    sheet = _without_namesakes(sheet, settings)
    for header, field in (*_chosen(sheet, fields, settings), *fields.items()):
        if header not in sheet.header or field.name in columns | without_unit:
            continue
        position = sheet.header.index(header)
        if field.unit:
            values = numbers(sheet, position, thousands=field.name == "rs")
            columns[field.name] = units.convert(field.name, values, field.unit)
            account.sources[field.name] = ColumnSource(header, field.unit, field.unit_from)
        else:
            without_unit[field.name] = position
    if without_unit:
        columns |= common.measurements(sheet, without_unit, settings, hourly=True)
    if not columns:
        raise sheet.lacks("weather (tmax, tmin, rs, sunshine, rain, ...)")
    taken = {source.header for source in account.sources.values()} | {"", *beside}
    for header in sheet.header:
        if header not in taken:
            account.left_out.setdefault(header, "not used")
    account.note_look_alikes(sheet, settings.vocabulary, hourly=False)
    return columns, account


def _chosen(
    sheet: Sheet, fields: Mapping[str, Field], settings: common.Settings
) -> list[tuple[str, Field]]:
    """The columns that the user named, in the format's unit or else the header's."""
    pairs = []
    for name, wanted in settings.vocabulary.chosen.items():
        if name not in units.QUANTITY:
            continue
        position = _position(sheet, wanted)
        header = "" if position is None else sheet.header[position]
        if not header:
            raise InputError(
                f"{sheet.name}: {argument('columns')} names {wanted!r}, but the columns are "
                f"{some(filter(None, sheet.header), 20)}.",
                remedy={"columns": ...},
            )
        field = fields.get(header)
        if field is None or units.QUANTITY[field.name] != units.QUANTITY[name]:
            field = Field(name, units.stated(name, header) or "", BY_HEADER)
        pairs.append((header, field._replace(name=name)))
    return pairs


def _position(sheet: Sheet, wanted: str) -> int | None:
    """Of the column that the user named by its header, or else by its number from 1."""
    for position, header in enumerate(sheet.header):
        if is_named(header, wanted):
            return position
    return int(wanted) - 1 if wanted.isdecimal() and 1 <= int(wanted) <= len(sheet.header) else None


def _without_namesakes(sheet: Sheet, settings: common.Settings) -> Sheet:
    """Give a column that is chosen by position a header of its own, where others share it."""
    header = list(sheet.header)
    for wanted in settings.vocabulary.chosen.values():
        position = _position(sheet, wanted) if wanted.isdecimal() else None
        if position is not None and header[position] in filter(None, sheet.header[:position]):
            header[position] = f"{wanted} ({header[position]})"
    return replace(sheet, header=header)


def is_named(header: str, name: str) -> bool:
    """Whether a header is `name`, with or without its unit."""
    return name.casefold() in (header.casefold(), header.split(" (")[0].casefold())


def by_header(file: str, header: str, name: str) -> dict[str, Field]:
    """A column in the unit that ends its header; nothing if that is not a unit of `name`."""
    unit = units.stated(name, re.split(r" - |(?=\()", header)[-1])
    if unit is None:
        warn(f"{file}: left out the column {header!r}: it states no unit that geosolar knows.")
        return {}
    return {header: Field(name, unit, BY_HEADER)}


def leave_out(file: str, account: Account, header: str, reason: str) -> None:
    account.left_out[header] = reason
    warn(f"{file}: left out the column {header!r}: {reason}.")


def without_suspect(file: str, header: str, values: Array, suspect: Array) -> Array:
    """Blank the values that failed their publisher's checks."""
    if count := int((suspect & ~np.isnan(values)).sum()):
        warn(f"{file}: left out {counted(count, 'value')} of {header} that it marks as suspect.")
    return np.where(suspect, np.nan, values)


def as_modelled(days: common.Daily) -> common.Daily:
    """Days whose radiation comes from a model rather than from a sensor."""
    if "rs" not in days.columns:
        return days
    origins = np.full(len(days.columns["date"]), MODELLED, dtype=object)
    return replace(days, columns={**days.columns, ORIGIN: origins})


def split(text: str, header_line: str) -> list[list[str]]:
    """Each line's cells, by the separator of `header_line`, as a spreadsheet may change it."""
    separator = max(",;\t", key=header_line.count)
    rows = []
    for line in text.split("\n"):
        try:
            cells = next(csv.reader([line], delimiter=separator)) if '"' in line else None
        except csv.Error:
            cells = None
        rows.append([cell.replace("\xa0", " ").strip() for cell in cells or line.split(separator)])
    return rows


def table(name: str, header: list[str], rows: Sequence[list[str]], first_line: int) -> Sheet:
    """Rows under a header, without empty lines and comments. A row cut short is an error."""
    kept = {n: row for n, row in enumerate(rows, first_line) if any(row) and row[0][:1] != "#"}
    if not kept:
        raise InputError(f"{name}: has column names but no rows. Export it again.")
    width = max((position for position, cell in enumerate(header, 1) if cell), default=0)
    for line, row in kept.items():
        if len(row) < width:
            raise InputError(
                f"{name}, line {line}: {len(row)} values under {width} column names "
                f"({some(row)}). Complete the row, or delete it."
            )
    return Sheet.from_rows(name, header, list(kept.values()), list(kept))


def from_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: damaged JSON ({error}). Download it again.") from error


def cell(value: object) -> str:
    """A value of JSON as a table's cell."""
    return "" if value is None else str(value)


def is_number(token: str) -> bool:
    return bool(_NUMBER.fullmatch(token))


def is_prose(tokens: list[str]) -> bool:
    """Whether a line among rows of numbers is mostly words."""
    return 2 * sum(map(is_number, tokens)) < len(tokens)


def report_notes(file: str, lines: list[int]) -> None:
    if lines:
        warn(f"{file}: left out totals or notes on {some(f'line {n}' for n in lines)}.")


def report_utc_days(file: str, longitude: float | None, remedy: str) -> None:
    """Say that a file's days are UTC's, unless those are the local days."""
    if longitude is None or sun.time_zone(longitude):
        warn(f"{file}: its days run from midnight UTC, not from local midnight. {remedy}.")


def as_reanalysis(days: common.Daily) -> common.Daily:
    """Days whose temperatures come from a weather model, like their radiation."""
    origins = np.full(len(days.columns["date"]), MODELLED, dtype=object)
    return as_modelled(replace(days, columns={**days.columns, WEATHER_ORIGIN: origins}))
