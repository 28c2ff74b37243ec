"""Reading vector files."""

import codecs
import warnings
import zipfile
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn, warn_unused
from geosolar.files.sources import PathLike, file_source, sources
from geosolar.spatial.grid import parse_crs

_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".gpx", ".fgb", ".gml", ".tab", ".gdb")
#: A shapefile comes alone, zipped or as a folder.
_OF_SHAPEFILE = (".shp", ".zip", "")
_OF_GOOGLE_EARTH = (".kml", ".kmz")
#: A path drawn by hand is closed if its ends are within this share of its length.
_LARGEST_GAP = 0.02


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
        frame, name = _read_file(path), str(path)
    if not isinstance(frame, geopandas.GeoDataFrame) or frame.geometry.isna().all():
        raise InputError(f"{name}: holds no shapes. Export it again with its geometry.")
    if frame.crs is None:
        if crs is None:
            raise InputError(
                f"{name}: has no CRS (a shapefile keeps it in a .prj file). Say which it is, "
                f"such as {argument('input_crs', 'EPSG:4674')} for SIRGAS 2000.",
                remedy={"input_crs": ...},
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


def _read_file(path: PathLike) -> Any:
    """Its first layer; or all of Google Earth's, which are only the folders of one document."""
    if not Path(path).is_dir():
        file_source(path)
    suffix = Path(path).suffix.lower()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            layers = geopandas.list_layers(path)["name"].tolist()
            wanted = len(layers) if suffix in _OF_GOOGLE_EARTH else 1
            frames = [geopandas.read_file(path, layer=layer) for layer in range(wanted)]
            frames = [frame for frame in frames if len(frame)] or [frames[0]]
            frame = pd.concat(frames, ignore_index=True)
    except (RuntimeError, ValueError, IndexError, OSError) as error:
        raise InputError(
            f"{path}: not a readable vector file ({error}). Export it as a GeoPackage; "
            "a shapefile needs its .shx and .dbf beside it."
        ) from error
    if len(layers) > wanted:
        warn(f"{path}: read the layer {layers[0]!r}, not {some(layers[1:])}.")
    return _with_accents_mended(frame) if suffix in _OF_SHAPEFILE else frame


def _with_accents_mended(frame: Any) -> Any:
    """A shapefile with no .cpg is read as Latin-1. It is UTF-8 if most accents then are."""
    worded = [name for name in frame if frame[name].dtype.kind == "O" and name != "geometry"]
    texts = {*frame.columns, *(text for name in worded for text in frame[name].unique())}
    accented = [text for text in texts if isinstance(text, str) and not text.isascii()]
    mended = {text: meant for text in accented if (meant := _as_utf8(text))}
    if len(mended) <= len(accented) / 2:
        return frame
    for name in worded:
        frame[name] = frame[name].map(lambda text: mended.get(text, text), na_action="ignore")
    return frame.rename(columns=mended)


def _as_utf8(text: str) -> str | None:
    """What was meant, if `text` is misread UTF-8. A field's width may have cut its last letter.

    >>> _as_utf8("PlÃ¡cido"), _as_utf8("Plácido"), _as_utf8("Pará")
    ('Plácido', None, None)
    """
    for misread_as in ("latin-1", "cp1252"):
        try:
            meant = codecs.getincrementaldecoder("utf-8")().decode(text.encode(misread_as))
        except UnicodeError:
            continue
        return None if meant.isascii() else meant
    return None


def read_areas(path: PathLike | Any, crs: str | None = None) -> Any:
    """As `read_vector`, with each closed path as the area within it.

    People often outline a farm with Google Earth's tool for paths, or walk round it with a GPS.
    """
    frame = read_vector(path, crs)
    shapes = frame.geometry.to_numpy().copy()
    rows = np.flatnonzero(shapely.get_dimensions(shapes) == 1)
    areas = {row: area for row in rows if (area := _enclosed(shapes[row])) is not None}
    if not areas:
        return frame
    warn(f"Took {counted(len(areas), 'closed path')} as the area within.")
    for row, area in areas.items():
        shapes[row] = area
    geometry = geopandas.GeoSeries(shapes, index=frame.index, crs=frame.crs)
    return frame.assign(**{frame.geometry.name: geometry})


def _enclosed(shape: shapely.Geometry) -> shapely.Geometry | None:
    """The area within a shape's closed lines. One that lies within another is a hole."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    lines = shapely.multilinestrings(parts[shapely.get_dimensions(parts) == 1])
    area = shapely.Polygon()
    for line in shapely.get_parts(shapely.line_merge(lines)):
        points = shapely.get_coordinates(line)
        if len(points) > 3 and np.hypot(*(points[0] - points[-1])) <= _LARGEST_GAP * line.length:
            ring = shapely.Polygon(points)
            area ^= shapely.make_valid(ring, method="structure", keep_collapsed=False)
    return area if area.area else None
