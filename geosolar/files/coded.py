"""A large sheet's columns, each held as its distinct values and a small number for each row."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from geosolar.arrays import Array


class CodedColumns(Sequence[pa.Array]):
    """Reads as a list of plain columns, each of which is made when it is asked for.

    Of those `stored`, a dictionary array has just the values that occur, in the order in which they
    first do, with any null among them.
    """

    def __init__(self, stored: list[pa.Array]):
        self.stored = stored

    @classmethod
    def of(cls, batches: Iterable[Sequence[pa.Array]]) -> "CodedColumns":
        """From some rows at a time, each as a list of columns."""
        coded = [[_coded(plain(cells)) for cells in batch] for batch in batches]
        chunks = [list(column) for column in zip(*coded, strict=True)]
        del coded
        stored = []
        while chunks:
            stored.append(_joined(chunks.pop(0)))
            pa.default_memory_pool().release_unused()
        return cls(stored)

    def __len__(self) -> int:
        return len(self.stored)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return CodedColumns(self.stored[position])
        return plain(self.stored[position])

    def filter(self, keep: Array) -> "CodedColumns":
        return CodedColumns([_coded(cells.filter(keep)) for cells in self])


def plain(cells: pa.Array) -> pa.Array:
    return cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells


def _coded(cells: pa.Array) -> pa.Array:
    """Left plain if it is of a kind that cannot be coded, or if most of its numbers differ."""
    if pa.types.is_null(cells.type):
        return cells
    try:
        coded = cells.dictionary_encode(null_encoding="encode")
    except pa.ArrowNotImplementedError:
        return cells
    if pa.types.is_floating(cells.type) and len(coded.dictionary) > len(cells) / 2:
        return cells
    index = coded.indices.cast(_index_type(len(coded.dictionary)))
    return pa.DictionaryArray.from_arrays(index, coded.dictionary)


def _joined(chunks: list[pa.Array]) -> pa.Array:
    if not all(pa.types.is_dictionary(chunk.type) for chunk in chunks):
        return pa.concat_arrays([plain(chunk) for chunk in chunks])

    values = pa.concat_arrays([chunk.dictionary for chunk in chunks])
    values = values.dictionary_encode(null_encoding="encode")
    renumbered = values.indices.cast(_index_type(len(values.dictionary)))
    starts = np.cumsum([0, *(len(chunk.dictionary) for chunk in chunks[:-1])])
    index = [
        renumbered[start:].take(chunk.indices) for start, chunk in zip(starts, chunks, strict=True)
    ]
    return pa.DictionaryArray.from_arrays(pa.concat_arrays(index), values.dictionary)


def _index_type(count: int) -> pa.DataType:
    return pa.from_numpy_dtype(np.min_scalar_type(-count - 1))
