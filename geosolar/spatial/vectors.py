"""Reading vector files."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

import geopandas

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, warn, warn_unused
from geosolar.files.sources import PathLike, file_source, sources
from geosolar.spatial.grid import parse_crs

_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".gpx", ".fgb", ".gml", ".tab", ".gdb")


def is_vector(path: PathLike) -> bool:
    file = Path(path)
    if file.suffix.lower() == ".zip" and zipfile.is_zipfile(file):
        return any(member.name.lower().endswith(_SUFFIXES) for member in sources(file))
    if file.suffix.lower() == ".json" and file.is_file():
        with file.open("rb") as stream:
            return b'"Feature' in stream.read(4096)
    return file.suffix.lower() in _SUFFIXES


def read_vector(path: PathLike | Any, crs: str | None = None) -> Any:
    """A GeoDataFrame with a CRS. `crs` is used only where the file has none."""
    if isinstance(path, geopandas.GeoDataFrame):
        frame, name = path, "The GeoDataFrame"
    else:
        name = str(path)
        if not Path(path).is_dir():
            file_source(path)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                layers = geopandas.list_layers(path)["name"].tolist()
                frame = geopandas.read_file(path, layer=0)
        except (RuntimeError, ValueError, IndexError, OSError) as error:
            raise InputError(
                f"{name}: not a readable vector file ({error}). Export it as a GeoPackage; "
                "a shapefile needs its .shx and .dbf beside it."
            ) from error
        if len(layers) > 1:
            warn(f"{name}: read the layer {layers[0]!r}, not {some(layers[1:])}.")
    if not isinstance(frame, geopandas.GeoDataFrame) or frame.geometry.isna().all():
        raise InputError(f"{name}: holds no shapes. Export it again with its geometry.")
    if frame.crs is None:
        if crs is None:
            raise InputError(
                f"{name}: has no CRS (a shapefile keeps it in a .prj file). Say which it is, "
                f"such as {argument('input_crs', 'EPSG:4674')} for SIRGAS 2000."
            )
        frame = frame.set_crs(parse_crs(crs, "input_crs").to_wkt())
    elif crs is not None and not frame.crs.equals(crs, ignore_axis_order=True):
        warn_unused(f"{name} has its own CRS, {frame.crs.name}", input_crs=crs)
    west, south, east, north = frame.total_bounds
    if frame.crs.is_geographic and (max(-south, north) > 90.01 or max(-west, east) > 360):
        raise InputError(
            f"{name}: its CRS is in degrees, but its coordinates reach {east:g}, {north:g}. "
            "Assign it the projected CRS that it was drawn in."
        )
    return frame
