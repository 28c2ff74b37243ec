"""Which rows belong to one series, so that a series and a date name one row.

A series is a station, unless the table stacks several under one code: two scenarios, say, or two
farms in one town.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.vocabulary import Vocabulary
from geosolar.spatial.places import COORDINATES, PLACE_WORDS
from geosolar.weather.merge import conflicting

_MOST_COLUMNS_TOGETHER = 3
_MOST_CANDIDATES = 10
#: A column of labels has few values: no more than this many for each row that a date has.
_LABELS_PER_REPEAT = 2


def series_labels(
    table: pd.DataFrame, file: pd.Series, by: Sequence[str], vocabulary: Vocabulary
) -> pd.Series:
    """Each row's series: its station, with `/value` added for each column that splits it.

    The columns `by` split every station. Where a file still gives a station different weather
    on one date, the columns that tell those rows apart are looked for. `file` names each row's.
    """
    labels = table["station"].astype(object)
    if by:
        labels = _extended(labels, table[[_column(table, name, vocabulary) for name in by]])

    keys = pd.DataFrame({"series": labels, "date": table["date"], "file": file})
    repeated = keys.duplicated(keep=False) & labels.notna() & table["date"].notna()
    if not repeated.any():
        return labels

    stacked = labels[repeated][conflicting(table[repeated], keys[repeated]).any(axis=1)]
    if stacked.empty:
        return labels
    rows = labels.isin(stacked.unique()) & table["date"].notna()
    candidates = [name for name in table if _may_be_label(name, vocabulary)]
    for columns, stations in _telling_columns(table.loc[rows, candidates], keys[rows]).items():
        own = labels.isin(stations)
        labels = labels.mask(own, _extended(labels[own], table.loc[own, list(columns)]))
        warn(
            f"{some(stations)}: several rows share a date, and are told apart by "
            f"{' and '.join(columns)}. Each is taken as a series of its own, as with "
            f"{argument('by', list(columns))}."
        )
    return labels


def _column(table: pd.DataFrame, name: str, vocabulary: Vocabulary) -> str:
    """The table's name for a column that the user named."""
    spellings = {column.casefold(): column for column in table}
    for spelling in (name.casefold(), vocabulary.recognise(name)):
        if spelling in spellings:
            return str(spellings[spelling])
    raise InputError(
        f"{argument('by', name)}: the input has no such column. It has {some(table, most=20)}."
    )


def _may_be_label(column: str, vocabulary: Vocabulary) -> bool:
    """Weather and the clock tell rows apart too, but they name no series."""
    known = vocabulary.recognise(column)
    return known is None or (known in PLACE_WORDS and known != "station")


def _extended(labels: pd.Series, columns: pd.DataFrame) -> pd.Series:
    """`labels` with each column's value added. The text is made once for each distinct row."""
    parts = pd.concat([labels, columns], axis=1, ignore_index=True)
    group = parts.groupby(list(parts), sort=False, dropna=False, observed=True).ngroup()
    distinct = parts[~group.duplicated()]
    texts = ["/".join(map(_as_text, row)) for row in distinct.itertuples(index=False)]
    by_group = dict(zip(group[distinct.index], texts, strict=True))
    return group.map(by_group).astype(object).where(labels.notna(), None)


def _as_text(value: object) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _telling_columns(
    candidates: pd.DataFrame, keys: pd.DataFrame
) -> dict[tuple[str, ...], list[str]]:
    """The fewest columns that tell each station's rows apart, with the stations that they serve.

    A station is left out if no columns do, and refused if different ones split it differently.
    """
    station, codes = keys["series"].factorize()
    day = keys.groupby(list(keys), sort=False, observed=True).ngroup().to_numpy()
    most_repeats = pd.Series(np.bincount(day)[day]).groupby(station).max().to_numpy()
    rows = np.bincount(station)
    values = pd.DataFrame({name: _codes(column) for name, column in candidates.items()})

    def distinct(columns: Sequence[str], within: np.ndarray = station) -> np.ndarray:
        """How many different rows the columns have at each station."""
        first = ~values[list(columns)].assign(**{"": within}).duplicated().to_numpy()
        return np.bincount(station[first], minlength=len(codes))

    chosen: dict[int, tuple[str, ...]] = {}
    for choices in _choices(values, [n for n in values if (distinct([n]) > 1).any()]):
        settled = set(chosen)
        for columns in choices:
            count = distinct(columns)
            tells = (distinct(columns, day) == rows) & (count <= _LABELS_PER_REPEAT * most_repeats)
            rivals: dict[tuple[str, ...], np.ndarray] = {}
            for at in sorted(set(np.flatnonzero(tells).tolist()) - settled):
                first = chosen.setdefault(at, columns)
                if first not in rivals:
                    together = distinct(list(dict.fromkeys(first + columns)))
                    rivals[first] = (together != count) | (together != distinct(first))
                if rivals[first][at]:
                    raise InputError(
                        f"{codes[at]} has several rows for one date, which either {some(first)} "
                        f"or {some(columns)} could tell apart. Say which, as in "
                        f"{argument('by', list(first))}."
                    )

    result: dict[tuple[str, ...], list[str]] = {}
    for at, columns in sorted(chosen.items()):
        result.setdefault(columns, []).append(codes[at])
    return result


def _codes(column: pd.Series) -> np.ndarray:
    return np.asarray(column.astype(str).factorize()[0])


def _choices(values: pd.DataFrame, varying: list[str]) -> list[list[tuple[str, ...]]]:
    """Sets of columns in rounds, from the likeliest: one label, the place, several labels."""
    place = tuple(name for name in COORDINATES if name in values)
    labels = [name for name in varying if name not in (*COORDINATES, "altitude")]
    labels = sorted(labels, key=lambda name: values[name].nunique())[:_MOST_CANDIDATES]
    rounds: list[list[tuple[str, ...]]] = [[(name,) for name in labels]]
    if place:
        rounds += [[place], [(*place, name) for name in labels]]
    for size in range(2, _MOST_COLUMNS_TOGETHER + 1):
        rounds.append(list(combinations(labels, size)))
    return rounds
