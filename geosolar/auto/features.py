"""A table of named features, which is what a network is trained on and predicts from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array


@dataclass
class Features:
    """`values` has a row for each day and a column for each of `names`. NaN means missing."""

    names: tuple[str, ...]
    values: Array

    @classmethod
    def empty(cls, names: Sequence[str], rows: int, dtype: type = np.float32) -> "Features":
        return cls(tuple(names), np.full((rows, len(names)), np.nan, dtype=dtype))

    def __len__(self) -> int:
        return len(self.values)

    def __setitem__(self, name: str, column: Array) -> None:
        self.values[:, self.names.index(name)] = column

    def has(self, name: str) -> Array:
        """The rows on which a feature is not missing."""
        return np.asarray(~np.isnan(self.values[:, self.names.index(name)]))

    def take(self, rows: Array | slice) -> "Features":
        return Features(self.names, self.values[rows])

    def in_order(self, names: tuple[str, ...]) -> Array:
        """The values of these features, as rows × names."""
        if names == self.names:
            return self.values
        return self.values[:, [self.names.index(name) for name in names]]

    def without(self, names: Collection[str]) -> "Features":
        """The same table with some features missing throughout."""
        if not names:
            return self
        return Features(self.names, np.where(self._among(names), np.nan, self.values))

    def hide(self, names: Collection[str], rows: Array) -> None:
        """Make some features missing on the rows that the mask `rows` marks."""
        self.values[np.ix_(rows, self._among(names))] = np.nan

    def _among(self, names: Collection[str]) -> Array:
        return np.isin(self.names, list(names))
