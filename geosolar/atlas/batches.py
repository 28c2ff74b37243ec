"""The atlas's values for a table of polygons."""

from pathlib import Path
from typing import Any

from geosolar.arguments import argument, command
from geosolar.arrays import Array
from geosolar.atlas.store import DISTANCE, Atlas
from geosolar.atlas.zonal import zonal_means
from geosolar.errors import InputError, OutsideAtlasError
from geosolar.feedback import some, step, warn, warn_unused
from geosolar.spatial.geography import boundaries
from geosolar.spatial.vectors import read_vector


def read_polygons(polygons: Any, input_crs: str | None) -> Any:
    """A GeoDataFrame, from a vector file or for the word `states`."""
    if (
        isinstance(polygons, str | Path)
        and str(polygons) == "states"
        and not Path(polygons).exists()
    ):
        warn_unused("Brazil's states have their own", input_crs=input_crs)
        return boundaries("states").sort_values("code", ignore_index=True)
    return read_vector(polygons, input_crs)


@step("Summarizing")
def over_polygons(atlas: Atlas, polygons: Any) -> dict[str, Array]:
    """The columns that `summarize` adds to a GeoDataFrame. Flagged polygons are told."""
    means = zonal_means(atlas, polygons.geometry)
    if (means["flag"] == "no_polygon").all():
        raise InputError(f"The file holds no polygons. For points, use {command('query')}.")
    if means[DISTANCE].isna().all():
        raise OutsideAtlasError(
            f"No polygon touches the atlas. Check the file's CRS, or give {argument('atlas')}."
        )
    flags = means["flag"].value_counts()
    if len(flags):
        listed = some(f"{name} {count}" for name, count in flags.items())
        warn(f"{flags.sum()} of {len(means)} polygons are flagged: {listed}.")
    return {name: means[name].to_numpy() for name in means}
