"""The table of weather in a workbook: on one sheet, or on a sheet for each variable or year."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import held_warnings, some, tell, warn
from geosolar.files import workbooks
from geosolar.files.layout import OF_DATE
from geosolar.files.sheet import Sheet
from geosolar.files.workbooks import Page
from geosolar.spatial.places import COORDINATES, PLACE_WORDS
from geosolar.weather.readers import facts, long_tables, own_dates, wide_tables
from geosolar.weather.readers.long_tables import WEATHER
from geosolar.weather.readers.settings import Settings

_LONGEST_DESCRIPTION = 60  # rows


def table_in(
    data: bytes, name: str, settings: Settings, read: Callable[[Sheet, Settings], object]
) -> Sheet:
    """`read` is tried on sheets that hold such a table, so that only a good one is advised."""
    pages = workbooks.open_pages(data, name, settings.vocabulary, settings.header_row)
    dated = [page for page in pages if page.is_dated and len(page.rows) > 2]
    if settings.sheet is not None:
        sheet = workbooks.page_named(pages, settings.sheet).table(settings.vocabulary)
        return sheet if len(dated) > 1 else _described(sheet, pages)
    if len(dated) > 1 and (joined := _joined(dated, settings)):
        return _described(joined, pages)

    rivals = workbooks.equally_good(pages)
    if len(rivals) > 1:
        errors = [_refusal(page, settings, read) for page in rivals]
        usable = [page for page, error in zip(rivals, errors, strict=True) if not error]
        usable += [
            page for page, error in zip(rivals, errors, strict=True) if error and error.remedy
        ]
        if not usable:
            raise InputError(
                f"{errors[0]} That is the sheet {rivals[0].title!r}; "
                f"{some(repr(page.title) for page in rivals[1:])} cannot be read either.",
                remedy={},
            )
        raise workbooks.several_tables(usable)
    workbooks.report_unread(pages[:1], pages)
    sheet = pages[0].table(settings.vocabulary)
    return sheet if len(dated) > 1 else _described(sheet, pages)


def _refusal(
    page: Page, settings: Settings, read: Callable[[Sheet, Settings], object]
) -> InputError | None:
    with held_warnings():
        try:
            read(page.table(settings.vocabulary), settings.for_a_trial())
        except InputError as error:
            return error
    return None


def _described(sheet: Sheet, pages: list[Page]) -> Sheet:
    """With the rows of the one other sheet that gives one place, if there is such."""
    found = []
    for page in pages:
        if page.title == sheet.title or len(page.rows) > _LONGEST_DESCRIPTION:
            continue
        text = "\n".join(map(" ".join, page.rows))
        if len(re.findall(r"\blat(?:itude?)?\b", text, re.I)) != 1:
            continue
        with held_warnings() as warnings:
            place = facts.stated_place(sheet.name, page.rows, given=PLACE_WORDS)
        if place.keys() >= set(COORDINATES) or not warnings:
            found.append(page.rows)
    return replace(sheet, description=found[0]) if len(found) == 1 else sheet


def _joined(pages: list[Page], settings: Settings) -> Sheet | None:
    """The sheets as one table, if they are one station's days and none repeats another."""
    with held_warnings() as warnings:
        try:
            parts = [_days_of(page, settings) for page in pages]
        except InputError:
            return None
        parts = [
            (sheet, days)
            for sheet, days in parts
            if _weather_in(sheet, settings) or _is_unnamed(sheet)
        ]
        if len(parts) < 2 or not all(_is_daily(days) for _, days in parts):
            return None
        if len({_identity(sheet, settings) for sheet, _ in parts} - {()}) > 1:
            return None
    variables = [name for sheet, _ in parts for name in _weather_in(sheet, settings)]
    are_years = all(re.fullmatch(r"\s*(18|19|20)\d\d\s*", sheet.title) for sheet, _ in parts)
    if not variables or (len(set(variables)) < len(variables) and not are_years):
        return None

    for message in warnings:
        warn(message)
    titles = [sheet.title for sheet, _ in parts]
    tell(f"{pages[0].file}: the sheets {some(map(repr, titles))} are read as one station.")
    workbooks.report_unread([page for page in pages if page.title in titles], pages)
    return _side_by_side(parts, are_years, settings)


def _days_of(page: Page, settings: Settings) -> tuple[Sheet, Array]:
    """A sheet with a row a day and without its columns of the date, and those days."""
    vocabulary = settings.vocabulary
    sheet = wide_tables.with_row_per_step(page.table(vocabulary), settings)
    known = [vocabulary.recognise(header) for header in sheet.header]
    found = {name: known.index(name) for name in OF_DATE if name in known}
    trial = settings.for_a_trial()
    days = own_dates.row_dates(sheet, found, trial)
    settings.used |= trial.used
    rest = [position for position in range(len(known)) if position not in found.values()]
    header = [sheet.header[position] for position in rest]
    if len(rest) == 1 and long_tables.is_header_of_values(header[0]):
        header = [wide_tables.variable_in_titles(sheet, vocabulary)]
    return replace(sheet, header=header, columns=[sheet.columns[p] for p in rest]), days


def _weather_in(sheet: Sheet, settings: Settings) -> set[str]:
    return set(WEATHER).intersection(map(settings.vocabulary.recognise, sheet.header))


def _is_unnamed(sheet: Sheet) -> bool:
    """Whether a sheet's values go by its own name, which is not known."""
    return sheet.header[-1:] == [sheet.title]


def _is_daily(days: Array) -> bool:
    steps = np.diff(np.sort(days)).astype(int)
    return len(steps) > 0 and not np.isnat(days).any() and steps.min() > 0 and np.median(steps) == 1


def _identity(sheet: Sheet, settings: Settings) -> tuple[str, ...]:
    """Whatever a sheet says of which station it is."""
    place = facts.stated_place(sheet.name, sheet.preamble, given=PLACE_WORDS)
    said = [str(place[name]) for name in ("station", "name", *COORDINATES) if name in place]
    for position, header in enumerate(sheet.header):
        if settings.vocabulary.recognise(header) in PLACE_WORDS:
            said += sheet.sample(position)
    return tuple(said)


def _side_by_side(parts: list[tuple[Sheet, Array]], are_years: bool, settings: Settings) -> Sheet:
    """One row a day. Sheets of different years share their columns; others only those of place."""
    headers: dict[tuple[str, str, int], int] = {}
    variable, dates, values, lines = [], [], [], []
    for sheet, days in parts:
        for position, header in enumerate(sheet.header):
            is_shared = are_years or settings.vocabulary.recognise(header) in PLACE_WORDS
            if is_shared and not are_years and ("", header, 0) in headers:
                continue
            key = ("" if is_shared else sheet.title, header, sheet.header[:position].count(header))
            variable.append(np.full(len(days), headers.setdefault(key, len(headers))))
            dates.append(days)
            values.append(sheet.columns[position])
            lines.append(sheet.lines)

    order = np.argsort(np.concatenate(dates), kind="stable")
    columns = [pa.array(np.concatenate(dates)[order]), pa.concat_arrays(values).take(order)]
    described = max((sheet for sheet, _ in parts), key=lambda sheet: len(sheet.preamble))
    long = replace(
        described, header=["date", ""], columns=columns, lines=np.concatenate(lines)[order]
    )
    names = [header for _, header, _ in headers]
    table = long_tables.spread(long, [0], np.concatenate(variable)[order], names, value=1)
    filled = [
        pa.array(pd.Series(cells.to_pylist(), dtype=object).ffill().bfill(), pa.string())
        if settings.vocabulary.recognise(header) in PLACE_WORDS
        else cells
        for header, cells in zip(table.header, table.columns, strict=True)
    ]
    return replace(table, columns=filled)
