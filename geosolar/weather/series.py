"""Which rows belong to one series, so that a series and a date name one row.

A series is a station, unless the table stacks several under one code: two scenarios, say, or two
farms in one town.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.text import number_as_text
from geosolar.files.vocabulary import Vocabulary
from geosolar.spatial.places import COORDINATES, PLACE_WORDS
from geosolar.weather.merge import conflicting, repeated_days

_MOST_COLUMNS_TOGETHER = 3
_MOST_CANDIDATES = 10
#: A column of labels has few values: no more than this many for each row that a date has.
_LABELS_PER_REPEAT = 2

_Columns = tuple[str, ...]


def series_labels(
    table: pd.DataFrame, file: pd.Series, by: Sequence[str], vocabulary: Vocabulary
) -> pd.Series:
    """Each row's series: its station, with `/value` added for each column that splits it.

    The columns `by` split every station. Where a station still has different weather on one date,
    the columns that tell those rows apart are looked for. `file` names each row's.
    """
    # By way of the distinct codes, so that a station's rows share one Python string.
    number, codes = table["station"].factorize(use_na_sentinel=False)
    labels = pd.Series(codes.to_numpy(object)[number], table.index, dtype=object)
    columns = [_column(table, name, vocabulary) for name in by]
    columns = [name for name in columns if name != "station"]
    if columns:
        labels = _extended(labels, table[columns])
        if len(table) > 2 and labels.is_unique:
            warn(f"{argument('by', columns)} makes each row a series of one day.")

    known = {name: vocabulary.recognise(name) for name in table}
    unknown = [name for name in table if known[name] is None]
    # Weather and the clock tell rows apart too, but they name no series.
    of_place = [name for name in table if known[name] in PLACE_WORDS and name != "station"]
    labels = _split_where_stacked(table, labels, unknown + of_place, file, by)

    # Two files may give one station different names and places. Only a column that the user
    # added to all of them shows that they are different series.
    if file.nunique() > 1:
        in_every_row = [name for name in unknown if table[name].notna().all()]
        labels = _split_where_stacked(table, labels, in_every_row, pd.Series(0, table.index), by)
    return labels


def _split_where_stacked(
    table: pd.DataFrame,
    labels: pd.Series,
    candidates: list[str],
    file: pd.Series,
    by: Sequence[str],
) -> pd.Series:
    """Split the series that one `file` gives different weather on one date."""
    if not candidates:
        return labels
    twice = repeated_days(labels, table["date"])
    if not twice.any():
        return labels
    keys = pd.DataFrame({"series": labels, "date": table["date"], "file": file})
    repeated = table.index[twice][keys[twice].duplicated(keep=False)]
    stacked = labels[repeated][conflicting(table.loc[repeated], keys.loc[repeated]).any(axis=1)]
    if stacked.empty:
        return labels

    rows = labels.isin(stacked.unique()) & table["date"].notna()
    stacks = _Stacks(table.loc[rows, candidates], keys[rows], by)
    for columns, stations in stacks.telling_columns().items():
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
    # A result of the same name, such as `model`, moved the user's column aside.
    for spelling in (f"{name.casefold()}_input", name.casefold(), vocabulary.recognise(name)):
        if spelling in spellings:
            return str(spellings[spelling])
    raise InputError(
        f"{argument('by', name)}: the input has no such column. It has {some(table, most=20)}.",
        remedy={"by": ...},
    )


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
    return number_as_text(value) if isinstance(value, float) else str(value)


class _Stacks:
    """The rows of some stations that have dates twice. Arrays have a value for each station."""

    def __init__(self, candidates: pd.DataFrame, keys: pd.DataFrame, by: Sequence[str]):
        """`keys` has the `series` and whatever else makes two rows the same day.

        `by` has the columns that the user has split the stations by already.
        """
        self._by = by
        self._station, self._codes = keys["series"].factorize()
        self._day = keys.groupby(list(keys), sort=False, observed=True).ngroup().to_numpy()
        self._values = {name: c.astype(str).factorize()[0] for name, c in candidates.items()}
        self._rows = np.bincount(self._station)
        repeats = pd.Series(np.bincount(self._day)[self._day])
        self._most_repeats = repeats.groupby(self._station).max().to_numpy()

    def telling_columns(self) -> dict[_Columns, list[str]]:
        """The likeliest columns that tell a station's rows apart, with the stations they serve.

        A station is left out if no columns do, and refused if equally likely ones disagree.
        """
        served: dict[_Columns, list[str]] = {}
        unserved = np.ones(len(self._codes), dtype=bool)
        for equally_likely in self._rounds():
            telling = {columns: self._tell_apart(columns) & unserved for columns in equally_likely}
            telling = {columns: mask for columns, mask in telling.items() if mask.any()}
            for first, second in combinations(telling, 2):
                self._refuse_if_different(first, second, telling[first] & telling[second])
            for columns, mask in telling.items():
                if (mask & unserved).any():
                    served[columns] = list(self._codes[mask & unserved])
                    unserved &= ~mask
        return served

    def _rounds(self) -> Iterator[list[_Columns]]:
        """Sets of columns, from the likeliest: one label, the place, several labels."""
        counts = {name: self._distinct((name,), self._station).max() for name in self._values}
        place = tuple(name for name in COORDINATES if name in counts)
        labels = [name for name in counts if counts[name] > 1 and name not in (*place, "altitude")]
        labels = sorted(labels, key=counts.__getitem__)[:_MOST_CANDIDATES]

        yield [(name,) for name in labels]
        if place:
            yield [place]
            yield [(*place, name) for name in labels]
        for size in range(2, _MOST_COLUMNS_TOGETHER + 1):
            yield list(combinations(labels, size))

    def _distinct(self, columns: _Columns, within: Array) -> Array:
        """How many different values the columns take, counted anew for each value of `within`."""
        table = pd.DataFrame(np.column_stack([within, *(self._values[name] for name in columns)]))
        return np.bincount(self._station[~table.duplicated()], minlength=len(self._codes))

    def _tell_apart(self, columns: _Columns) -> Array:
        differ_within_each_day = self._distinct(columns, self._day) == self._rows
        few = self._distinct(columns, self._station) <= _LABELS_PER_REPEAT * self._most_repeats
        return differ_within_each_day & few

    def _refuse_if_different(self, first: _Columns, second: _Columns, stations: Array) -> None:
        """Two sets of columns split a station alike if together they make no more series."""
        counts = [self._distinct(c, self._station) for c in (first, second, first + second)]
        different = stations & (np.ptp(counts, axis=0) > 0)
        if different.any():
            by = [*self._by, *first]
            raise InputError(
                f"{self._codes[different][0]} has several rows for one date, which either "
                f"{some(first)} or {some(second)} could tell apart. Say which, as in "
                f"{argument('by', by)}.",
                remedy={"by": by},
            )
