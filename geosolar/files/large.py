"""Large files, read a block at a time into one sheet.

Only the holding of the cells differs from a small file's. Whatever is decided about them, such as
units and the order of dates, is still decided on the whole sheet.
"""

import io
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO

import numpy as np
import pyarrow as pa
from pyarrow.parquet import ParquetFile

from geosolar.errors import InputError
from geosolar.files.coded import CodedColumns
from geosolar.files.formats import PARQUET, is_text, regular_columns, text_layout, with_rows
from geosolar.files.non_data_rows import without_clutter
from geosolar.files.sheet import Sheet
from geosolar.files.sources import READ_ERRORS, Source
from geosolar.files.text import codec_of, decode
from geosolar.files.vocabulary import Vocabulary

#: A file is large from this size. Parquet holds a row in about an eighth of the bytes of text.
LARGE_BYTES = 32 * 2**20
_PARQUET_SHRINKS = 8
_HEAD_BYTES = 2**20
BLOCK_LETTERS, BLOCK_ROWS = 2**23, 2**18


class _IrregularError(Exception):
    """The text needs the reader that takes it whole."""


def large_sheet(
    source: Source, vocabulary: Vocabulary, encoding: str | None, is_table: Callable[[str], bool]
) -> Sheet | None:
    """The sheet of a large, regular table. None leaves the file, and any fault, to be read whole.

    `is_table` says from the start of a text that it is of no format with a reader of its own.
    """
    if source.open is None or source.size < LARGE_BYTES / _PARQUET_SHRINKS:
        return None
    try:
        with source.open() as file:
            head = file.read(_HEAD_BYTES)
            file.seek(0)
            if head.startswith(PARQUET):
                return _from_parquet(file, source.name)
            if not is_text(head) or source.size < LARGE_BYTES:
                return None
            if not is_table(decode(head, source.name, encoding)):
                return None
            sheet = _from_text(file, source.name, codec_of(head, encoding), vocabulary)
    except (_IrregularError, InputError, pa.ArrowException, *READ_ERRORS):
        return None
    return with_rows(without_clutter(sheet, vocabulary))


def _from_parquet(file: IO[bytes], name: str) -> Sheet | None:
    parquet = ParquetFile(file, buffer_size=_HEAD_BYTES, pre_buffer=False)
    if not parquet.metadata.num_rows:
        return None

    def batches() -> Iterator[list[pa.Array]]:
        for batch in parquet.iter_batches(BLOCK_ROWS, use_threads=False):
            batch.validate(full=True)
            yield batch.columns

    columns = CodedColumns.of(batches())
    lines = np.arange(1, len(columns.stored[0]) + 1, dtype=np.int32)
    return Sheet(name, list(parquet.schema_arrow.names), columns, lines, typed=True)


def _from_text(file: IO[bytes], name: str, codec: str | None, vocabulary: Vocabulary) -> Sheet:
    errors = "strict" if codec else "geosolar.cp1252"
    with io.TextIOWrapper(file, codec or "utf-8", errors) as text:
        start = (text.read(_HEAD_BYTES) + text.readline()).removeprefix("\ufeff")
        layout = text_layout(start, name, vocabulary)
        if "\0" in start or layout.separator == " " or layout.body_start >= len(start):
            raise _IrregularError

        def batches() -> Iterator[list[pa.Array]]:
            later = iter(lambda: text.read(BLOCK_LETTERS) + text.readline(), "")
            for block in chain([start[layout.body_start :]], later):
                columns = regular_columns(block, len(layout.header), layout.separator)
                if columns is None or "\0" in block or "\x1a" in block:
                    raise _IrregularError
                yield columns

        coded = CodedColumns.of(batches())
    lines = layout.first_line + np.arange(len(coded.stored[0]), dtype=np.int32)
    return Sheet(name, layout.header, coded, lines, layout.preamble)
