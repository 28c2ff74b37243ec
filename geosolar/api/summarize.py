"""`summarize`."""

from typing import Any

from geosolar.atlas.batches import over_polygons, read_polygons
from geosolar.atlas.store import Atlas
from geosolar.files.sources import PathLike
from geosolar.results import with_results


def summarize(
    polygons: Any, *, atlas: Atlas | PathLike | None = None, input_crs: str | None = None
) -> Any:
    """Each polygon with its attributes and the area-weighted mean of every layer.

    `polygons` is a vector file, a GeoDataFrame, or `states` for Brazil's. Coefficients are
    averaged in the space in which they are kriged. `input_crs` serves a file that has no CRS.
    """
    atlas = Atlas.of(atlas)
    frame = read_polygons(polygons, input_crs)
    return with_results(frame, over_polygons(atlas, frame))
