"""The atlas's values for a table of points."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from geosolar.arrays import Array, in_threads
from geosolar.atlas.query import FAR_PLACE, NO_PLACE, layer_values, place_values, report_places
from geosolar.atlas.store import Atlas, Cells
from geosolar.feedback import step, warn
from geosolar.files.pieces import LongTable
from geosolar.results import kept_names
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import nearest_of_many

#: The layers' values are held for up to so many cells, and else read anew for each piece.
_MOST_CELLS = 100_000


@step("Reading the atlas")
def at_points(atlas: Atlas, points: pd.DataFrame) -> Callable[[slice], dict[str, Array]]:
    """What gives the columns that `query` adds, for some rows. Points not served are told now."""
    latitude, longitude = points[COORDINATES].to_numpy(float).T
    cells = atlas.locate(latitude, longitude)
    report_places(cells, atlas, latitude, longitude)
    placeless = points[COORDINATES].isna().any(axis=1).sum()
    if placeless:
        warn(f"{placeless} of {len(points)} rows are flagged {NO_PLACE}.")

    of_places = place_values(atlas, latitude, longitude, cells, nearest_of_many)
    far = (of_places["flag"] == FAR_PLACE).sum()
    if far:
        warn(
            f"{far} of {len(points)} places are flagged {FAR_PLACE}, where errors may be larger "
            "than the atlas shows."
        )

    distinct, cell_of_point = _distinct(cells, slice(None))
    held = layer_values(atlas, distinct, in_threads) if len(distinct.rows) <= _MOST_CELLS else None

    def columns(rows: slice) -> dict[str, Array]:
        if held is None:
            own_cells, index = _distinct(cells, rows)
            layers = layer_values(atlas, own_cells, in_threads)
        else:
            layers, index = held, cell_of_point[rows]
        of_layers = {name: values.take(index) for name, values in layers.items()}
        return of_layers | {name: values[rows] for name, values in of_places.items()}

    return columns


def points_with_values(atlas: Atlas, points: pd.DataFrame) -> LongTable:
    """The result of `query`, to be made as it is written."""
    columns = at_points(atlas, points)
    kept = kept_names(points.columns, columns(slice(0, 1)))
    points = points[list(kept)].rename(columns=kept)

    def rows(part: slice) -> pd.DataFrame:
        return pd.DataFrame(dict(points.iloc[part].items()) | columns(part), copy=False)

    return LongTable(len(points), rows, dict(points.items()))


def _distinct(cells: Cells, part: slice) -> tuple[Cells, Array]:
    """The different cells of some points, and each point's position among them."""
    rows, columns = cells.rows[part], cells.columns[part]
    keys = np.where(rows < 0, -1, rows.astype(np.int64) * 2**31 + columns)
    _, first, index = np.unique(keys, return_index=True, return_inverse=True)
    return Cells(rows[first], columns[first], cells.away[part][first]), index
