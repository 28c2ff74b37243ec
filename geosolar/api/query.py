"""`query` for many points."""

from collections.abc import Mapping

import pandas as pd

from geosolar.atlas.points import at_points
from geosolar.atlas.store import Atlas
from geosolar.files.sources import PathLike
from geosolar.results import with_results
from geosolar.spatial.places import read_places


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
    columns_at = at_points(atlas, table)
    return with_results(table, columns_at(slice(None)), given=points)
