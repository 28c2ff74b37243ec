"""A table of named features, which is what a network is trained on and predicts from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array

#: The value of each of the bit patterns of half precision.
_HALVES = np.arange(2**16, dtype=np.uint16).view(np.float16).astype(np.float32)


@dataclass
class Features:
    """`values` has a row for each day and a column for each of `names`. NaN means missing.

    A feature that is not among `names` is missing on every row.
    """

    names: tuple[str, ...]
    values: Array

    @classmethod
    def empty(cls, names: Sequence[str], rows: int, dtype: type = np.float32) -> "Features":
        return cls(tuple(names), np.full((len(names), rows), np.nan, dtype=dtype).T)

    def __len__(self) -> int:
        return len(self.values)

    def __setitem__(self, name: str, column: Array) -> None:
        self.values[:, self.names.index(name)] = column

    def has(self, name: str) -> Array:
        """The rows on which a feature is not missing."""
        if name not in self.names:
            return np.zeros(len(self), dtype=bool)
        return ~np.isnan(self.values[:, self.names.index(name)])

    def take(self, rows: Array | slice) -> "Features":
        if self.values.flags.c_contiguous or isinstance(rows, slice):
            return Features(self.names, self.values[rows])
        # Stored a feature at a time, and quickest if it stays so.
        positions = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Features(self.names, self.values.T.take(positions, axis=1).T)

    def by_feature(self, columns: list[int], rows: slice) -> Array:
        """A copy of some values as columns × rows, in single precision."""
        values = self.values.T[columns, rows]
        if values.dtype == np.float16:  # looking them up is quicker than numpy's conversion
            return _HALVES.take(values.view(np.uint16))
        return np.ascontiguousarray(values, dtype=np.float32)

    def hide(self, names: Collection[str], rows: Array) -> None:
        """Make some features missing on the rows that the mask `rows` marks."""
        chosen = np.flatnonzero(rows)
        for position, name in enumerate(self.names):
            if name in names:
                self.values[:, position][chosen] = np.nan
