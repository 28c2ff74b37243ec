"""Tables with a row for each variable, made into tables with a column for each."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some
from geosolar.files.layout import OF_DATE, is_value
from geosolar.files.sheet import Sheet, plain
from geosolar.files.text import unglued, words
from geosolar.files.vocabulary import Vocabulary
from geosolar.weather import names
from geosolar.weather.readers.settings import Settings

WEATHER = (*names.MEASURED, "tair")
_VALUE = re.compile(
    r"(obs |data )?(valor(es)?|values?|valeur|val|datos?|dados?|medida|resultado|result)"
    r"( ?(observado|medido|observed))?"
)
_LABEL = re.compile(
    r"(id |cod |codigo |nome |nombre )?(etiqueta|variable|variavel|var|parametro|parameter|param"
    r"|elemento?|data ?type|grandeza)( name| id| code)?|descri(pcion|cao|ption) ?(serie|sensor)"
)
_UNIT = re.compile(r"(unidade?s?|units?|unite)( ?(de )?medida)?")
_TIME_OF_DAY = re.compile(r"[T\s,]+\d\d?:\d\d.*$")
_MOST_VARIABLES = 200


def with_column_per_variable(sheet: Sheet, settings: Settings) -> Sheet:
    """The sheet as it is, unless one column says what another holds."""
    vocabulary = settings.vocabulary
    known = [vocabulary.recognise(header) for header in sheet.header]
    if any(name in WEATHER and name not in vocabulary.chosen for name in known):
        return sheet
    labels = _label_columns(sheet, known, vocabulary)
    value = _value_column(sheet, known, labels) if labels else None
    if value is None:
        return sheet

    unit = [p for p, header in enumerate(sheet.header) if _UNIT.fullmatch(_plain(header))][:1]
    variable = groups(sheet, labels + unit)
    _, first_rows = np.unique(variable, return_index=True)
    rows = [sheet.row(row) for row in first_rows[: _MOST_VARIABLES + 1]]
    headers = [_header([r[p] for p in labels], [r[p] for p in unit], vocabulary) for r in rows]
    has_weather = any(vocabulary.recognise(header) in WEATHER for header in headers)
    if len(headers) > _MOST_VARIABLES or not (
        has_weather or settings.needs_weather or known[value]
    ):
        return sheet
    if known[value]:
        if len(headers) == 1:
            return sheet
        raise _several_in_one(sheet, value, headers, settings)

    keys = [p for p, name in enumerate(known) if name and name not in WEATHER]
    keys += [p for p, name in enumerate(known) if not name and _holds_dates(sheet, p)]
    sheet, keys = _without_times_of_reading(sheet, keys, known, variable)
    others = [p for p in range(len(known)) if p not in (*keys, *labels, *unit, value)]
    if _repeats(groups(sheet, keys), variable).any():  # a scenario, say, tells the rows apart
        keys += others
    else:
        left_out = settings.account(sheet.name).left_out
        left_out |= {sheet.header[p]: "not used" for p in others if sheet.header[p]}
    return spread(sheet, sorted(keys), variable, headers, value)


def spread(sheet: Sheet, keys: list[int], variable: Array, headers: list[str], value: int) -> Sheet:
    """A row for each different `keys`, and the column `value` dealt out by each row's `variable`.

    A variable that comes twice with the same keys gets a second row, so that nothing is lost.
    """
    key = groups(sheet, keys)
    row = pd.factorize(_repeats(key, variable) * (key.max() + 1) + key)[0]
    _, first = np.unique(row, return_index=True)
    columns = [plain(sheet.columns[position].take(first)) for position in keys]
    lines, own_lines = sheet.own_lines.get(value, sheet.lines), {}
    for number in range(len(headers)):
        source = np.full(len(first), -1)
        source[row[variable == number]] = np.flatnonzero(variable == number)
        own_lines[len(columns)] = lines[source]
        columns.append(plain(sheet.columns[value].take(pa.array(source, mask=source < 0))))
    header = [sheet.header[position] for position in keys] + headers
    return replace(
        sheet, header=header, columns=columns, lines=lines[first], own_lines=own_lines, frame=None
    )


def groups(sheet: Sheet, columns: list[int]) -> Array:
    """For each row a number, from 0, that it shares with the rows that agree in some columns."""
    group = np.zeros(len(sheet), dtype=np.int64)
    for position in columns:
        texts, index = sheet.distinct(position)
        group = pd.factorize(group * len(texts) + index)[0]
    return group


def _repeats(key: Array, variable: Array) -> Array:
    """How many earlier rows have each row's key and variable."""
    return pd.Series(key).groupby([key, variable]).cumcount().to_numpy()


def is_header_of_values(header: str) -> bool:
    return bool(_VALUE.fullmatch(_plain(header)))


def _plain(header: str) -> str:
    return words(unglued(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))


def _label_columns(sheet: Sheet, known: list[str | None], vocabulary: Vocabulary) -> list[int]:
    """The columns whose cells name variables, or whose header says that they do."""
    labels = []
    for position, header in enumerate(sheet.header):
        cells = sheet.values(position)[0]
        if known[position] or not (
            pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)
        ):
            continue
        if _UNIT.fullmatch(_plain(header)) or is_header_of_values(header):
            continue
        texts = [text for text in sheet.sample(position) if not is_value(text)]
        weather = [text for text in texts if vocabulary.recognise(text) in WEATHER]
        # A lone letter is more likely a flag, and a lone "Rain" the state of the sky.
        names_weather = 2 * sum(len(text) > 1 for text in weather) > len(texts) or len(weather) > 1
        is_chosen = any(vocabulary.recognise(text) in vocabulary.chosen for text in weather)
        has_value_column = any(is_header_of_values(other) for other in sheet.header)
        if (
            _LABEL.fullmatch(_plain(header))
            or is_chosen
            or (names_weather and (has_value_column or len(weather) > 1))
        ):
            labels.append(position)
    return labels


def _value_column(sheet: Sheet, known: list[str | None], labels: list[int]) -> int | None:
    """By the user's choice, by its header, or as the only other column of numbers."""
    chosen = [position for position, name in enumerate(known) if name in WEATHER]
    free = [position for position, name in enumerate(known) if not name and position not in labels]
    named = [position for position in free if is_header_of_values(sheet.header[position])]
    numeric = [position for position in free if any(map(is_value, sheet.sample(position)))]
    candidates = chosen or named or [p for p in numeric if not _holds_dates(sheet, p)]
    return candidates[0] if len(candidates) == 1 else None


def _holds_dates(sheet: Sheet, column: int) -> bool:
    texts = sheet.sample(column)
    return bool(texts) and all(re.match(r"\d+[-/]\w+[-/]\d|\d\d?:\d\d", text) for text in texts)


def _header(labels: list[str], unit: list[str], vocabulary: Vocabulary) -> str:
    """A variable's name. A short label counts only with what the longest adds, such as `máxima`."""
    longest, *shorter = sorted(labels, key=len, reverse=True)
    chosen = [label for label in labels if vocabulary.recognise(label) in vocabulary.chosen]
    readings = [longest, *(f"{label} ({longest})" for label in shorter)]
    known = [text for text in readings if vocabulary.recognise(text) in WEATHER]
    header = (*chosen, *known, longest)[0]
    return f"{header} ({unit[0]})" if any(unit) else header


def _several_in_one(sheet: Sheet, value: int, headers: list[str], settings: Settings) -> InputError:
    """The user named the column of values, which would file every variable as one."""
    vocabulary = settings.vocabulary
    taken = vocabulary.recognise(sheet.header[value])
    unchosen = Vocabulary(names.WEATHER_WORDS, None, names.QUALIFIERS)
    label = next((header for header in headers if unchosen.recognise(header) == taken), None)
    choice = vocabulary.chosen | {str(taken): label or "LABEL"}
    return InputError(
        f"{sheet.name}: {sheet.header[value]!r} holds several variables, one a row "
        f"({some(map(repr, headers))}), so it cannot be {taken}. Name a variable by its label, as "
        f"with {argument('columns', choice)}.",
        remedy={"columns": choice if label else ...},
    )


def _without_times_of_reading(
    sheet: Sheet, keys: list[int], known: list[str | None], variable: Array
) -> tuple[Sheet, list[int]]:
    """Where each variable comes once a day, its hour must not part it from the others."""
    columns = list(sheet.columns)
    for position in keys:
        if known[position] in (*OF_DATE, None):
            texts, index = sheet.distinct(position)
            columns[position] = pa.array([_TIME_OF_DAY.sub("", text) for text in texts]).take(index)
    by_day = replace(sheet, columns=columns)
    of_day = [position for position in keys if known[position] != "hour"]
    more_repeats = _repeats(groups(by_day, of_day), variable) > _repeats(
        groups(sheet, keys), variable
    )
    return (sheet, keys) if more_repeats.mean() > 0.1 else (by_day, of_day)
