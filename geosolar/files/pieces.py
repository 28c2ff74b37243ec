"""Tables that are made and written some rows at a time."""

import codecs
import shutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow.parquet import ParquetWriter

from geosolar.arrays import beside, blocks
from geosolar.feedback import track
from geosolar.files.csv_text import as_csv

#: Of a piece, which as numbers is 16 MB.
CELLS_AT_ONCE = 2_000_000


@dataclass
class LongTable:
    length: int
    #: Makes the rows of a slice.
    rows: Callable[[slice], pd.DataFrame]
    #: By column, values that show its type, which one piece may not. The others' is text if empty.
    examples: Mapping[str, Any]

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "LongTable":
        return cls(len(frame), lambda rows: frame.iloc[rows], dict(frame.items()))

    def __len__(self) -> int:
        return self.length

    def whole(self) -> pd.DataFrame:
        return self.rows(slice(0, self.length))

    def pieces(self) -> Iterator[pd.DataFrame]:
        """At least one, without any shapes."""
        width = self.rows(slice(0, 1)).shape[1]
        slices = blocks(self.length, max(CELLS_AT_ONCE // max(width, 1), 1)) or [slice(0, 0)]
        for rows in track(slices, "Writing"):
            yield without_shapes(self.rows(rows))

    def csv_pieces(self, separator: str = ",") -> Iterator[str]:
        for number, piece in enumerate(self.pieces()):
            yield as_csv(piece, separator, header=number == 0)


def without_shapes(frame: pd.DataFrame) -> pd.DataFrame:
    frame = pd.DataFrame(frame)  # and without attrs, which Parquet would store
    return frame.drop(columns="geometry") if "geometry" in frame else frame


def write_csv(table: LongTable, path: Path, separator: str) -> None:
    """Excel shows accents only after a byte-order mark, which plain text can do without."""
    is_marked = False
    path.write_bytes(b"")
    for text in table.csv_pieces(separator):
        if not is_marked and not text.isascii():
            _put_mark_first(path)
            is_marked = True
        with path.open("ab") as file:
            file.write(text.encode())


def _put_mark_first(path: Path) -> None:
    unmarked = path.rename(path.with_name(f"{path.name}.plain"))
    with unmarked.open("rb") as old, path.open("wb") as new:
        new.write(codecs.BOM_UTF8)
        shutil.copyfileobj(old, new)
    unmarked.unlink()


def write_parquet(table: LongTable, path: Path) -> None:
    """A second thread compresses each piece while the next is made."""
    pieces = table.pieces()
    first = next(pieces)
    schema = _schema(first, table.examples)
    converted = (
        pa.Table.from_pandas(piece, schema, preserve_index=False, nthreads=1)
        for piece in chain([first], pieces)
    )
    columns = next(converted)
    with path.open("wb") as file, ParquetWriter(file, columns.schema) as writer:
        while columns is not None:
            with beside(writer.write_table, columns):
                columns = next(converted, None)


def _schema(piece: pd.DataFrame, examples: Mapping[str, Any]) -> pa.Schema:
    fields = []
    for field in pa.Schema.from_pandas(piece, preserve_index=False):
        if field.name in examples and examples[field.name].dtype == object:
            field = field.with_type(pa.infer_type(examples[field.name], from_pandas=True))
        # Text has one type in the file, however pandas holds it.
        is_text = pa.types.is_null(field.type) or pa.types.is_large_string(field.type)
        fields.append(field.with_type(pa.string()) if is_text else field)
    return pa.schema(fields)
