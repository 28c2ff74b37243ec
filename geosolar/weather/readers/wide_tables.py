"""Tables with a column for each month, day or hour, made into tables with a row for each."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn
from geosolar.files import dates, layout
from geosolar.files.numbers import MISSING_CODES, numbers
from geosolar.files.sheet import Sheet, plain
from geosolar.files.spelling import number
from geosolar.files.text import tidy, words
from geosolar.files.vocabulary import Vocabulary
from geosolar.weather import units
from geosolar.weather.readers.long_tables import WEATHER, groups
from geosolar.weather.readers.settings import Settings

_OF_NO_VARIABLE = ("", "d", "dia", "day", "x", "v", "value", "valor", "h", "hr", "hora", "hour")
_STATISTIC = re.compile(r"max\w*|min\w*|med\w*|mean|total")
_YEAR = re.compile(r"(?:(?:ano|year|anio) )?((?:18|19|20)\d\d)")


class _Variable(NamedTuple):
    header: str
    #: By month, day or hour, the position of its column.
    positions: dict[int, int]


def with_row_per_step(sheet: Sheet, settings: Settings) -> Sheet:
    """The sheet as it is, unless months, days or hours run across it."""
    if len(sheet.header) < 7:
        return sheet
    vocabulary = settings.vocabulary
    known = [vocabulary.recognise(header) for header in sheet.header]
    months = {p: m for p, h in enumerate(sheet.header) if (m := dates.month_named(h))}
    days, hours = layout.days_across(sheet.header), layout.hours_across(sheet.header)
    across = months.keys() if len(months) > 5 else (days or hours).keys()
    beside = {p: name for p, name in enumerate(known) if p not in across}
    has_own_weather = any(
        name in WEATHER and not _STATISTIC.fullmatch(words(sheet.header[p]))
        for p, name in beside.items()
    )
    if not across or has_own_weather:
        return sheet

    # What follows the columns of values is their total or mean.
    kept = [p for p, n in beside.items() if n not in WEATHER and (n or p < min(across))]
    parts = {name: position for position, name in beside.items() if name in layout.OF_DATE}
    if len(months) > 5:
        if "day" not in parts or len(set(months.values())) < len(months):
            return sheet
        variable = _Variable(
            variable_in_titles(sheet, vocabulary), {m: p for p, m in months.items()}
        )
        return _from_months(sheet, kept, parts, variable, vocabulary)
    if days:
        return _from_days(
            sheet, kept, parts, _variables(sheet, days, vocabulary), vocabulary.chosen
        )
    return _from_hours(sheet, kept, parts, _variables(sheet, hours, vocabulary))


def variable_in_titles(sheet: Sheet, vocabulary: Vocabulary) -> str:
    """The header for the values: a title that names weather, else the sheet's name, or `value`."""
    cells = [tidy(cell) for row in sheet.preamble for cell in row]
    pieces = [piece.strip() for cell in cells for piece in re.split(r" [-–] |:", cell)]
    own_names = [_without_year(text) for text in (sheet.title, Path(sheet.name).stem)]
    titles = [*map(_without_year, pieces), own_names[0]]
    named = [text for text in titles if vocabulary.recognise(text) in WEATHER]
    named = named or [text for text in own_names if vocabulary.recognise(text) in WEATHER]
    chosen = [text for text in named if vocabulary.recognise(text) in vocabulary.chosen]
    meanings = {vocabulary.recognise(text) for text in named}
    header = (*chosen, *(named if len(meanings) == 1 else ()), own_names[0] or "value")[0]
    if len(meanings) > 1 and not chosen:
        header = "value"

    name = vocabulary.recognise(header)
    if name in WEATHER and not units.stated(name, header):
        bracketed = re.findall(r"\([^()]*\)", " ".join(cells))
        header += next((f" {unit}" for unit in bracketed if units.stated(name, unit)), "")
    return header


def _without_year(title: str) -> str:
    return re.sub(r"(?<!\d)(18|19|20)\d\d(?!\d)", "", title).strip(" _-")


def _variables(
    sheet: Sheet, steps: dict[int, layout.Step], vocabulary: Vocabulary
) -> list[_Variable]:
    """Each run of days or hours, named by its label, by the row above it, or by the titles."""
    runs: dict[str, list[dict[int, int]]] = {}
    for position, (label, step) in steps.items():
        own = runs.setdefault(label, [{}])
        if step <= max(own[-1], default=-1):
            own.append({})
        own[-1][step] = position

    above = next((row for row in reversed(sheet.preamble) if any(row)), [])
    variables = []
    for label, own in runs.items():
        for positions in own:
            over = [
                tidy(above[p]) for p in positions.values() if p < len(above) and above[p].strip()
            ]
            if label not in _OF_NO_VARIABLE:
                header = label
            elif len(own) > 1 or (over and vocabulary.recognise(over[0])):
                header = over[0] if over else ""
            else:
                header = variable_in_titles(sheet, vocabulary)
            variables.append(_Variable(header, positions))
    return variables


def _stacked(sheet: Sheet, kept: list[int], step_header: str, variables: list[_Variable]) -> Sheet:
    """The `kept` columns, the step, and a column a variable, with each row once for every step."""
    steps = sorted({step for variable in variables for step in variable.positions})
    row = np.repeat(np.arange(len(sheet)), len(steps))
    step = np.tile(np.arange(len(steps)), len(sheet))
    columns = [plain(sheet.columns[position]).take(row) for position in kept]
    columns.append(pa.array(list(map(str, steps))).take(step))
    empty = pa.array([""] * len(sheet))
    for _, positions in variables:
        pieces = [
            plain(sheet.columns[positions[each]]).cast(pa.string()) if each in positions else empty
            for each in steps
        ]
        columns.append(pa.concat_arrays(pieces).take(step * len(sheet) + row))
    header = [*(sheet.header[p] for p in kept), step_header, *(each.header for each in variables)]
    return replace(sheet, header=header, columns=columns, lines=sheet.lines[row], frame=None)


def _with_column(sheet: Sheet, header: str, values: Array) -> Sheet:
    column = pa.array(values, from_pandas=True).cast(pa.string())
    return replace(sheet, header=[*sheet.header, header], columns=[*sheet.columns, column])


def _from_months(
    sheet: Sheet,
    kept: list[int],
    parts: dict[str, int],
    variable: _Variable,
    vocabulary: Vocabulary,
) -> Sheet:
    """Days down and months across. The year has a column, or stands above its days."""
    is_day = pd.Series(sheet.texts(parts["day"])).str.fullmatch(r"\d\d?", na=False).to_numpy(bool)
    years = np.full(len(sheet), np.nan)
    if "year" in parts:
        years[is_day] = numbers(sheet.filter(is_day), parts["year"])
    notes = []
    for row in map(int, np.flatnonzero(~is_day)):
        cells = list(filter(None, sheet.row(row)))
        if any(vocabulary.recognise(cell) in WEATHER and len(cells) < 4 for cell in cells):
            raise sheet.error(row, 0, "starts another table. Put each variable on its own sheet.")
        if year := _YEAR.fullmatch(words(" ".join(cells))):
            years[row] = int(year[1])
        else:
            notes.append(f"line {sheet.lines[row]}")
    if notes:
        warn(f"{sheet.name}: left out totals or notes on {some(notes)}.")

    titles = [
        " ; ".join(" ".join(row) for row in sheet.preamble),
        sheet.title,
        Path(sheet.name).stem,
    ]
    stated = next(filter(None, (dates.period_in_title(title)[0] for title in titles)), np.nan)
    years = pd.Series(years).ffill().fillna(stated).to_numpy()[is_day]
    if np.isnan(years).any() or not is_day.any():
        raise InputError(
            f"{sheet.name}: has a column for each month, and does not say of which year. Add a "
            "column of years, or a title with the year."
        )
    kept = [position for position in kept if position != parts.get("year")]
    sheet = _with_column(sheet.filter(is_day), "year", years)
    kept.append(len(sheet.header) - 1)
    if (twice := pd.Series(groups(sheet, kept)).duplicated().to_numpy()).any():
        problem = (
            "comes twice in one year. Give each row its year, and each variable its own sheet."
        )
        raise sheet.error(int(twice.argmax()), parts["day"], problem)

    days = _stacked(sheet, kept, "month", [variable])
    return _only_real_days(days, len(kept) - 1, len(kept), kept.index(parts["day"]), 1)


def _from_days(
    sheet: Sheet,
    kept: list[int],
    parts: dict[str, int],
    variables: list[_Variable],
    chosen: dict[str, str],
) -> Sheet:
    """A row a month, which is given by two columns or by the date of its first day."""
    if {"year", "month"} <= parts.keys() and not parts.keys() & {"date", "day"}:
        year, month = kept.index(parts["year"]), kept.index(parts["month"])
    elif (
        parts.keys() == {"date"} and (firsts := _firsts_of_months(sheet, parts["date"])) is not None
    ):
        sheet = _with_column(sheet, "year", firsts.year.to_numpy())
        sheet = _with_column(sheet, "month", firsts.month.to_numpy())
        kept = [
            *(p for p in kept if p != parts["date"]),
            len(sheet.header) - 2,
            len(sheet.header) - 1,
        ]
        year, month = len(kept) - 2, len(kept) - 1
    else:
        if not parts.keys() & {"date", "day", "doy"}:
            _refuse_unnamed_months(sheet, kept, chosen)
        return sheet
    days = _stacked(sheet, kept, "day", variables)
    return _only_real_days(days, year, month, len(kept), len(variables))


def _refuse_unnamed_months(sheet: Sheet, kept: list[int], chosen: dict[str, str]) -> None:
    """Say which columns to name, if one holds years and another months."""
    named = {}
    for name, pattern in (("year", _YEAR.pattern), ("month", "0?[1-9]|1[012]")):
        fitting = [
            position
            for position in kept
            if (texts := sheet.sample(position)) and all(re.fullmatch(pattern, t) for t in texts)
        ]
        if not fitting:
            return
        named[name] = sheet.reference(max(fitting, key=lambda p: len(sheet.sample(p))))
    raise InputError(
        f"{sheet.name}: has a column for each day of the month, and none known as the year and the "
        f"month. If these are they, give {argument('columns', chosen | named)}.",
        remedy={"columns": chosen | named},
    )


def _firsts_of_months(sheet: Sheet, column: int) -> pd.DatetimeIndex | None:
    for order in dates.DATE_ORDERS:
        days = pd.DatetimeIndex(dates.dates(sheet, column, order))
        if (days.day == 1).all():
            return days
    return None


def _only_real_days(sheet: Sheet, year: int, month: int, day: int, variables: int) -> Sheet:
    """In order of time, and without cells such as 30 February. The last columns are `variables`."""
    ones = _with_column(sheet, "day", np.ones(len(sheet)))
    firsts = dates.dates_from_parts(ones, year, month, len(sheet.header))
    day_of_month = numbers(sheet, day)
    exists = day_of_month <= pd.DatetimeIndex(firsts).days_in_month.to_numpy()
    surplus = sheet.filter(~exists)
    count = sum(
        sum(map(_is_reading, surplus.texts(position)))
        for position in range(len(sheet.header) - variables, len(sheet.header))
    )
    if count:
        warn(f"{sheet.name}: left out {counted(count, 'value')} on days that do not exist.")
    order = np.lexsort((day_of_month, firsts))
    order = order[exists[order]]
    return replace(sheet, columns=[c.take(order) for c in sheet.columns], lines=sheet.lines[order])


def _is_reading(text: str | None) -> bool:
    """Not a zero or a code, with which a grid is filled out."""
    try:
        value = number(text or "")
    except ValueError:
        return False
    return not np.isnan(value) and value not in (0, 888, 999, *MISSING_CODES)


def _from_hours(
    sheet: Sheet, kept: list[int], parts: dict[str, int], variables: list[_Variable]
) -> Sheet:
    """A row a day. The cell over the dates may speak of the hours instead, as `HORA UTC` does."""
    corner = " ".join(sheet.header[position] for position in kept)
    if not parts:
        dated = [p for p in kept if sheet.sample(p) and all(map(dates.is_date, sheet.sample(p)))]
        if len(dated) != 1:
            return sheet
        sheet = replace(
            sheet, header=["Data" if p in dated else h for p, h in enumerate(sheet.header)]
        )
    if re.search(r"\b(utc|gmt)\b(?!\s*[-+−]\s*0?[1-9])", corner, re.I):
        return _stacked(
            sheet, kept, "Hora UTC" if "hora" in words(corner) else "hour UTC", variables
        )
    return _stacked(sheet, kept, "hour", variables)
