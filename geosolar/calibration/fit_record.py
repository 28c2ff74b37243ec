"""Matching a model file to its table by content: the file records the fits that it was made with.

A table keeps its model file when it is renamed, sorted, saved again by a spreadsheet, or loses
rows or columns. It loses it when a fit is changed or added.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.auto.ranges import RANGE_COLUMNS
from geosolar.calibration.columns import models_in
from geosolar.spatial.places import COORDINATES

#: Spreadsheets save 0.0000123456 as 1.23E-05, and coordinates as they are shown.
_RELATIVE, _DEGREES = 0.01, 0.006
_SAME_RMSE = 0.01  # MJ m⁻² d⁻¹


@dataclass(frozen=True)
class Match:
    """How a table compares with what a model file records."""

    #: The stations whose fits the file does not know.
    foreign: list[str]
    #: The file's stations that the table no longer has.
    deleted: list[str]


def expects_model_file(table: pd.DataFrame) -> bool:
    """Whether the table has columns that are written only together with a model file."""
    withheld = [f"{model.name}_rmse_withheld" for model in models_in(table)]
    return any(name in table for name in (*withheld, *RANGE_COLUMNS))


def record_of(table: pd.DataFrame) -> dict[str, list[Any]]:
    """The `fits` of a model file: the columns that identify each fitted station."""
    fits = _fitted_rows(table)
    names = [*COORDINATES, RANGE_COLUMNS[0]]
    for model in models_in(table):
        names += [*model.columns, f"{model.name}_rmse_withheld"]

    record: dict[str, list[Any]] = {"station": list(map(str, fits["station"]))}
    for name in filter(fits.__contains__, names):
        record[name] = [None if np.isnan(v) else float(f"{v:.6g}") for v in fits[name]]
    return record


def compare(table: pd.DataFrame, record: Mapping[str, list[Any]]) -> Match:
    """Which of a table's fits the `record` lacks, and which recorded ones the table lacks.

    `record` is the `fits` of a model file: by column, a list with a value for each fit.
    """
    fits = _fitted_rows(table)
    names = [name for name in record if name != "station" and name in fits]
    if set(names) <= set(COORDINATES):
        return Match(list(fits["station"]), [])

    recorded = np.array([record[name] for name in names], dtype=float).T
    is_degrees = np.isin(names, COORDINATES)
    tolerance = np.where(is_degrees, _DEGREES, _RELATIVE * np.abs(recorded))

    foreign, found = [], np.zeros(len(recorded), dtype=bool)
    for station, row in zip(fits["station"], fits[names].to_numpy(float), strict=True):
        # An emptied cell is a deletion, not a change.
        same = ((np.abs(recorded - row) <= tolerance) | np.isnan(row)).all(axis=1)
        found |= same
        if not same.any():
            foreign.append(station)
    return Match(foreign, np.array(record["station"])[~found].tolist())


def has_the_stored_error(table: pd.DataFrame, intervals: Mapping[str, Any]) -> bool:
    """For format 1, which records no fits: whether the stations' errors add up to the file's."""
    for model, errors in intervals.items():
        columns = [f"{model}_days", f"{model}_rmse_withheld"]
        days, rmse = table.reindex(columns=columns).dropna().to_numpy(float).T
        if not len(days):
            return False
        if abs(np.sqrt(np.average(rmse**2, weights=days)) - errors["rmse"]) > _SAME_RMSE:
            return False
    return True


def _fitted_rows(table: pd.DataFrame) -> pd.DataFrame:
    results = [
        name for model in models_in(table) for name in model.columns or [f"{model.name}_rmse"]
    ]
    return table[table[results].notna().any(axis=1)]
