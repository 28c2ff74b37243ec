"""A table as CSV text, in which nothing that a user typed can run as a formula."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.files.text import number_as_text

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[-+]?[\d.,]*(e[-+]?\d+)?", re.I)
#: From so many rows, it is quicker to spell each distinct value of a column once.
_MANY_ROWS = 1000


def as_csv(frame: pd.DataFrame, separator: str = ",", header: bool = True) -> str:
    frame = frame.rename(columns=_guarded)
    for name in frame.columns[[pd.api.types.is_string_dtype(kind) for kind in frame.dtypes]]:
        risky = {text: _guarded(text) for text in frame[name].unique() if _is_formula(text)}
        if risky:
            frame[name] = frame[name].replace(risky)

    if len(frame) < _MANY_ROWS or frame.shape[1] < 2:
        return _by_pandas(frame, separator, header)
    cells = [_cells(column, separator) for _, column in frame.items()]
    if any(column is None for column in cells):
        return _by_pandas(frame, separator, header)
    lines = pc.binary_join_element_wise(*cells, separator).to_pylist()
    return _by_pandas(frame.iloc[:0], separator, header) + "\n".join(lines) + "\n"


def _by_pandas(frame: pd.DataFrame, separator: str, header: bool) -> str:
    options = {"sep": separator, "lineterminator": "\n", "float_format": number_as_text}
    return str(frame.to_csv(index=False, header=header, **options))


def _cells(column: pd.Series, separator: str) -> pa.Array | None:
    """The texts that pandas would write; None for a column of an unusual kind."""
    if column.dtype == np.float64:
        index, bits = pd.factorize(column.to_numpy().view(np.int64))  # -0 is not 0
        values = bits.view(np.float64).tolist()
        texts = [number_as_text(value) if value == value else "" for value in values]
    elif column.dtype.kind in "iub" or pd.api.types.is_datetime64_dtype(column.dtype):
        index, distinct = column.factorize()
        texts = list(distinct.astype(str))
    elif pd.api.types.infer_dtype(column) == "string" or column.isna().all():
        index, distinct = column.factorize()
        if any("\r" in text or "\0" in text for text in distinct):
            return None
        texts = [_quoted(text, separator) for text in distinct]
    else:
        return None
    return pa.array([*texts, ""]).take(np.where(index < 0, len(texts), index))


def _quoted(text: str, separator: str) -> str:
    if separator in text or '"' in text or "\n" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def _is_formula(text: object) -> bool:
    return (
        isinstance(text, str) and bool(_FORMULA.match(text)) and not _SIGNED_NUMBER.fullmatch(text)
    )


def _guarded(text: object) -> object:
    return f"'{text}" if _is_formula(text) else text
