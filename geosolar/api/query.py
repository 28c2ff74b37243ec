"""`query` for many points."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from geosolar.atlas.query import report_places, values_at
from geosolar.atlas.store import Atlas
from geosolar.feedback import some, warn
from geosolar.files.sources import PathLike
from geosolar.spatial.places import COORDINATES, read_places


def query(
    points: PathLike | pd.DataFrame,
    *,
    atlas: Atlas | PathLike | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
) -> pd.DataFrame:
    """Every row of a table or vector file of points, in order, with the atlas's values.

    Rows outside the atlas stay, with empty values and the reason in `flag`.
    """
    atlas = Atlas.of(atlas)
    table = read_places(points, columns, encoding=encoding, sheet=sheet, crs=input_crs)
    latitude, longitude = table[COORDINATES].to_numpy(float).T
    cells = atlas.locate(latitude, longitude)
    report_places(cells, atlas, latitude, longitude)
    if lost := table[COORDINATES].isna().any(axis=1).sum():
        warn(f"{lost} of {len(table)} rows are flagged missing_coordinates.")
    return with_results(table, values_at(atlas, latitude, longitude, cells), points)


def with_results(
    table: pd.DataFrame, results: Mapping[str, Any], given: Any = None
) -> pd.DataFrame:
    """Append columns. The input's own of the same names stay, as `<name>_input`."""
    if clashes := [name for name in results if name in table]:
        warn(f"The input has its own {some(clashes)}; kept with _input added to the name.")
        table = table.drop(columns=[f"{name}_input" for name in clashes], errors="ignore")
        table = table.rename(columns={name: f"{name}_input" for name in clashes})
    table = pd.concat([table, pd.DataFrame(results, index=table.index)], axis=1)
    if isinstance(given, pd.DataFrame) and len(given) == len(table):
        table.index = given.index.set_names([None if n in table else n for n in given.index.names])
    return table
