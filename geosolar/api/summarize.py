"""`summarize`."""

from pathlib import Path
from typing import Any

from geosolar.atlas.store import DISTANCE, Atlas
from geosolar.atlas.zonal import zonal_means
from geosolar.errors import InputError, OutsideAtlasError
from geosolar.feedback import some, warn
from geosolar.files.sources import PathLike
from geosolar.results import with_results
from geosolar.spatial.geography import boundaries
from geosolar.spatial.vectors import read_vector


def summarize(
    polygons: Any, *, atlas: Atlas | PathLike | None = None, input_crs: str | None = None
) -> Any:
    """Each polygon with its attributes and the area-weighted mean of every layer.

    `polygons` is a vector file, a GeoDataFrame, or `states` for Brazil's. Coefficients are
    averaged in the space in which they are kriged. `input_crs` serves a file that has no CRS.
    """
    atlas = Atlas.of(atlas)
    if (
        isinstance(polygons, str | Path)
        and str(polygons) == "states"
        and not Path(polygons).exists()
    ):
        polygons = boundaries("states").sort_values("code", ignore_index=True)
    frame = read_vector(polygons, input_crs)
    means = zonal_means(atlas, frame.geometry)
    if (means["flag"] == "no_polygon").all():
        raise InputError("The file holds no polygons. For points, use `geosolar query`.")
    if means[DISTANCE].isna().all():
        raise OutsideAtlasError(
            "No polygon touches the atlas. Check the file's CRS, or give --atlas."
        )
    if len(flags := means["flag"].value_counts()):
        warn(
            f"{flags.sum()} of {len(means)} polygons are flagged: "
            f"{some(f'{name} {n}' for name, n in flags.items())}."
        )
    return with_results(frame, {name: means[name].to_numpy() for name in means})
