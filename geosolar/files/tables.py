"""Writing a table in the format that its extension names."""

import json
import re
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import xlsxwriter

from geosolar.errors import OutputError
from geosolar.feedback import step
from geosolar.files.output import new_file
from geosolar.files.sources import PathLike

VECTOR_FORMATS = (".gpkg", ".geojson")
TABLE_FORMATS = (".csv", ".tsv", ".xlsx", ".parquet", ".json", *VECTOR_FORMATS)
_EXCEL_ROWS = 1_048_575
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[-+]?[\d.,]*(e[-+]?\d+)?", re.I)


def check_format(path: PathLike, formats: tuple[str, ...] = TABLE_FORMATS) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in formats:
        raise OutputError(f"{path}: the name must end in one of {', '.join(formats)}.")
    return suffix


@step("Writing")
def write_table(frame: pd.DataFrame, path: PathLike) -> None:
    suffix = check_format(path)
    if suffix not in VECTOR_FORMATS:
        frame = pd.DataFrame(frame).drop(columns="geometry", errors="ignore")
    with new_file(path) as scratch:
        if suffix == ".parquet":
            frame.to_parquet(scratch, index=False)
        elif suffix == ".xlsx":
            write_workbook({"geosolar": frame}, scratch)
        elif suffix == ".json":
            scratch.write_text(json.dumps(records(frame), indent=1), encoding="utf-8")
        elif suffix in VECTOR_FORMATS:
            write_vector(frame, scratch)
        else:
            text = as_csv(frame, "\t" if suffix == ".tsv" else ",")
            # Excel shows accents only after a byte-order mark, which plain text can do without.
            scratch.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def as_csv(frame: pd.DataFrame, separator: str = ",") -> str:
    """CSV text in which nothing that a user typed can run as a formula."""
    frame = frame.rename(columns=_guarded)
    for name in frame.columns[[pd.api.types.is_string_dtype(kind) for kind in frame.dtypes]]:
        risky = {text: _guarded(text) for text in frame[name].unique() if _is_formula(text)}
        if risky:
            frame[name] = frame[name].replace(risky)
    return str(frame.to_csv(index=False, sep=separator, lineterminator="\n", float_format="%.10g"))


def write_workbook(sheets: dict[str, pd.DataFrame], path: Path) -> None:
    rows = max(map(len, sheets.values()))
    if rows > _EXCEL_ROWS:
        raise OutputError(f"{path.name}: {rows} rows are too many for Excel. Use .csv or .parquet.")
    options = {"default_date_format": "yyyy-mm-dd", "constant_memory": True}
    with xlsxwriter.Workbook(path, options) as book:
        for name, frame in sheets.items():
            page = book.add_worksheet(name)
            page.add_write_handler(str, type(page).write_string)  # never a formula or a link
            page.freeze_panes(1, 0)
            for position, header in enumerate(frame.columns):
                page.set_column(position, position, max(11, len(str(header)) + 2))
            page.write_row(0, 0, list(map(str, frame.columns)), book.add_format({"bold": True}))
            for number, row in enumerate(_cells(frame).itertuples(index=False), 1):
                page.write_row(number, 0, row)


def write_vector(frame: pd.DataFrame, path: Path) -> None:
    if not isinstance(frame, geopandas.GeoDataFrame):
        if not {"latitude", "longitude"} <= set(frame.columns):
            raise OutputError(f"{path.name}: this table has no coordinates to map. Write .csv.")
        points = geopandas.points_from_xy(frame["longitude"], frame["latitude"], crs=4326)
        points[frame[["latitude", "longitude"]].isna().any(axis=1).to_numpy()] = None
        frame = geopandas.GeoDataFrame(frame, geometry=points)
    if path.suffix.lower() == ".geojson":
        frame.to_crs(4326).to_file(path, driver="GeoJSON")
    else:
        # Version 1.2 opens without a warning in older QGIS; a user's own `fid` stays a column.
        key = "geosolar_fid" if "fid" in map(str.lower, frame.columns) else "fid"
        frame.to_file(path, driver="GPKG", VERSION="1.2", FID=key)


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON objects, with null for missing values and ISO dates."""
    dates = frame.select_dtypes("datetime").columns
    frame = frame.assign(**{name: frame[name].dt.strftime("%Y-%m-%d") for name in dates})
    return list(json.loads(json.dumps(_cells(frame).to_dict("records"), default=str)))


def _cells(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype(object).where(frame.notna() & ~frame.isin([np.inf, -np.inf]), None)


def _is_formula(text: object) -> bool:
    return (
        isinstance(text, str) and bool(_FORMULA.match(text)) and not _SIGNED_NUMBER.fullmatch(text)
    )


def _guarded(text: object) -> object:
    return f"'{text}" if _is_formula(text) else text
