"""Area-weighted means of the layers over polygons."""

from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from exactextract import exact_extract

from geosolar.arrays import Array
from geosolar.atlas.query import NEAREST_CELL, OUTSIDE
from geosolar.atlas.store import DISTANCE, Atlas, Cells
from geosolar.calibration.classes import confidence_class
from geosolar.models import MODELS
from geosolar.seasons import SEASONS, seasonal

_CELLS_AT_ONCE = 500_000
PARTLY_OUTSIDE = "partly_outside"


def zonal_means(atlas: Atlas, shapes: Any) -> pd.DataFrame:
    """For a GeoSeries: each layer's mean, the `coverage` by cells with values, and a `flag`."""
    shapes = (
        shapes.to_crs(atlas.grid.crs.to_wkt())
        .make_valid(method="structure", keep_collapsed=False)
        .reset_index(drop=True)
    )
    cells = np.nan_to_num(shapely.area(shapes.to_numpy())) / abs(atlas.grid.transform.determinant)
    parts = [_means(atlas, shapes[rows], cells[rows]) for rows in _batches(cells)]
    table = pd.concat(parts, ignore_index=True)
    for name, layer in atlas.layers.items():
        if layer["quantity"] == "confidence":
            table.insert(
                table.columns.get_loc(name) + 1,
                f"{name}_class",
                confidence_class(table[name].to_numpy()),
            )
    return table


def _batches(cells: Array) -> list[Array]:
    batch = (np.cumsum(cells) - cells) // _CELLS_AT_ONCE
    return [batch == number for number in np.unique(batch)]


def _means(atlas: Atlas, shapes: Any, size: Array) -> pd.DataFrame:
    """`size` is each shape's area in cells."""
    count = len(shapes)
    owner, rows, columns, share = _overlaps(atlas, shapes, size > 0)
    coverage = np.minimum(np.bincount(owner, share, count) / np.where(size > 0, size, np.nan), 1)
    weight = share * atlas.grid.relative_areas(rows, columns)

    # An islet or a strip of beach takes the nearest cell, as a point would.
    bare = np.flatnonzero((coverage == 0) & (size > 0))
    points = shapes.iloc[bare].representative_point().to_crs(4326)
    near = atlas.locate(points.y.to_numpy(), points.x.to_numpy())
    owner, weight = np.append(owner, bare), np.append(weight, np.ones(len(bare)))
    cells = Cells(
        np.append(rows, near.rows), np.append(columns, near.columns), np.zeros(len(owner))
    )
    total = np.bincount(owner, weight, count)

    def mean(values: Array) -> Array:
        return np.asarray(
            np.bincount(owner, weight * values, count) / np.where(total > 0, total, np.nan)
        )

    means: dict[str, Array] = {}
    for model in MODELS.values():
        for season in SEASONS:
            names = [seasonal(column, season) for column in model.columns]
            if names and set(names) <= atlas.layers.keys():
                safe = model.to_kriging_space(
                    np.column_stack([atlas.sample(name, cells)[0] for name in names])
                )
                values = model.from_kriging_space(
                    np.column_stack([mean(column) for column in safe.T])
                )
                means |= dict(zip(names, values.clip(*model.bounds).T, strict=True))
    wanted = [name for name in atlas.layers if not name.startswith("auto_")]
    table = pd.DataFrame(
        {n: means[n] if n in means else mean(atlas.sample(n, cells)[0]) for n in wanted}
    )
    table = table.map(lambda value: float(f"{value:.5g}"))
    reasons = [size == 0, table[DISTANCE].isna(), coverage == 0, coverage < 0.95]
    flags = np.array(["no_polygon", OUTSIDE, NEAREST_CELL, PARTLY_OUTSIDE, None], dtype=object)
    return table.assign(coverage=coverage.round(4), flag=flags[np.select(reasons, range(4), 4)])


def _overlaps(atlas: Atlas, shapes: Any, usable: Array) -> tuple[Array, Array, Array, Array]:
    """For each piece of a cell with values: its shape, row, column, and share of the cell."""
    if not usable.any():
        return np.zeros(0, int), np.zeros(0, int), np.zeros(0, int), np.zeros(0)
    with atlas.open(DISTANCE) as raster:
        frame = geopandas.GeoDataFrame(geometry=shapes[usable].reset_index(drop=True))
        found = exact_extract(raster, frame, ["cell_id", "coverage"], output="pandas")
    owner = np.repeat(np.flatnonzero(usable), found["cell_id"].map(len))
    rows, columns = np.divmod(
        np.concatenate(list(found["cell_id"])).astype(np.int64), atlas.grid.width
    )
    return owner, rows, columns, np.concatenate(list(found["coverage"])).astype(float)
