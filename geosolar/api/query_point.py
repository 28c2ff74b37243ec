"""`query_point`, apart from `query` so that it starts without pandas."""

from typing import Any

from geosolar.atlas.query import values_at_point
from geosolar.atlas.store import Atlas
from geosolar.files.sources import PathLike


def query_point(
    *, latitude: float, longitude: float, atlas: Atlas | PathLike | None = None
) -> dict[str, Any]:
    """Every layer at one place, with standard errors, skill classes and the nearest station.

    Raises OutsideAtlasError beyond 25 km from the atlas.
    """
    return values_at_point(Atlas.of(atlas), latitude, longitude)
