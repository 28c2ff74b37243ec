"""Long columns of a DataFrame, held in a fraction of their memory until their rows are needed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array, blocks

#: Work on a long table's columns takes so many rows at a time, to keep its copies small.
ROWS_AT_ONCE = 400_000
_MOST_LOOSE_COLUMNS = 80  # pandas warns of a hundred


@dataclass
class Packed:
    """A column as its distinct `values` and each row's `index` among them; without one, as is."""

    values: pd.Series
    index: Array | None = None

    @classmethod
    def of(cls, column: pd.Series) -> "Packed":
        """Nothing is lost, except that a missing text is always None."""
        kind = column.dtype
        if isinstance(kind, np.dtype) and kind.kind in "fiM" and kind.itemsize == 8:
            cells = column.to_numpy().view(np.int64)
        elif pd.api.types.is_object_dtype(kind) and pd.api.types.infer_dtype(column) == "string":
            cells = column.to_numpy()
        else:
            return cls(column)

        index, distinct = np.empty(len(cells), np.int16), cells[:0]
        for rows in row_blocks(column):
            numbers, found = pd.factorize(np.concatenate([distinct, cells[rows]]))
            if len(found) > np.iinfo(np.int16).max:
                return cls(column)
            index[rows], distinct = numbers[len(distinct) :], found
        # A missing text has the number -1, which picks the last value.
        values = np.append(distinct, [None]) if kind.kind == "O" else distinct.view(kind)
        return cls(pd.Series(values, dtype=kind), index)

    def take(self, rows: Array | slice = slice(None)) -> pd.Series:
        """Some of the rows, numbered from 0."""
        if self.index is None:
            return pd.Series(self.values.array[rows], dtype=self.values.dtype, copy=False)
        values = self.values.to_numpy()[self.index[rows]]
        return pd.Series(values, dtype=self.values.dtype, copy=False)


def shrink_text(table: pd.DataFrame, name: str) -> None:
    """In a long table, make the column categorical if it is there and is text."""
    if len(table) > ROWS_AT_ONCE and name in table and table[name].dtype == object:
        column = Packed.of(table[name])
        if column.index is not None:
            table[name] = pd.Categorical.from_codes(column.index, column.values.iloc[:-1])


def shrunk_texts(table: pd.DataFrame, names: Iterable[str]) -> dict[str, Packed]:
    """Those of the named columns that `shrink_text` changed, ready to be taken as they were."""
    texts = {}
    for name in names:
        if name in table and isinstance(table[name].dtype, pd.CategoricalDtype):
            values = pd.Series([*table[name].cat.categories, None], dtype=object)
            texts[name] = Packed(values, table[name].cat.codes.to_numpy())
    return texts


def frame_of(columns: Mapping[Any, Any]) -> pd.DataFrame:
    """A DataFrame that holds the columns themselves, and not copies, unless they are many."""
    return pd.DataFrame(columns, copy=len(columns) > _MOST_LOOSE_COLUMNS)


def row_blocks(table: pd.DataFrame | pd.Series) -> list[slice]:
    return blocks(len(table), ROWS_AT_ONCE) or [slice(0, 0)]
