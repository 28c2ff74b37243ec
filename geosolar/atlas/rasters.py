"""Writing the layers as Cloud Optimized GeoTIFFs, one window at a time."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.features
import rasterio.shutil
import shapely
from rasterio.windows import Window

from geosolar.arrays import Array, in_threads
from geosolar.atlas.store import DISTANCE, NODATA
from geosolar.atlas.surfaces import Surfaces
from geosolar.feedback import track
from geosolar.files.sources import PathLike
from geosolar.spatial.drift import Sites
from geosolar.spatial.geography import elevation
from geosolar.spatial.grid import Grid
from geosolar.spatial.tree import nearest_by_tree

_MANTISSA_BITS = 23  # of single precision
#: These quantities are stored in whole steps, of which there are this many to their unit.
_STEPS_PER_UNIT = {"mbe": 256, "rmse": 256, "rs": 128, "confidence": 2048, "distance": 8}


def rounded(values: Array, bits: int) -> Array:
    """In single precision, rounded to `bits` bits of mantissa.

    The lower bits hold no information and do not compress.
    """
    dropped = _MANTISSA_BITS - bits
    half_step = 1 << (dropped - 1)
    integers = values.astype(np.float32).view(np.uint32)
    cleared = ((integers + half_step) >> dropped) << dropped
    return np.asarray(cleared.view(np.float32))


def _as_stored(layer: dict[str, Any], value: Array, error: Array) -> tuple[Array, Array]:
    """Coefficients keep five significant digits; the rest keep far more than their errors."""
    if layer.get("model") == "auto" and "form" not in layer:
        value = rounded(value, bits=10)
    elif "model" in layer and "form" not in layer:
        value = rounded(value, bits=16)
    else:
        steps = _STEPS_PER_UNIT[layer["quantity"]]
        value = np.rint(value * steps) / steps
    return value, rounded(error, bits=8)


class _BandStatistics:
    """The statistics that a GIS stretches its colours by, gathered a window at a time."""

    def __init__(self) -> None:
        self.count = 0
        self.total = 0.0
        self.squares = 0.0
        self.low = np.inf
        self.high = -np.inf

    def add(self, values: Array) -> None:
        values = values.astype(float)
        self.count += len(values)
        self.total += values.sum()
        self.squares += float(values @ values)
        self.low = min(self.low, values.min())
        self.high = max(self.high, values.max())

    def tags(self, cells: int) -> dict[str, float]:
        """As GDAL names them. `cells` counts the whole grid, with or without values."""
        mean = self.total / self.count
        variance = max(self.squares / self.count - mean**2, 0)
        return {
            "STATISTICS_MINIMUM": self.low,
            "STATISTICS_MAXIMUM": self.high,
            "STATISTICS_MEAN": mean,
            "STATISTICS_STDDEV": variance**0.5,
            "STATISTICS_VALID_PERCENT": round(100 * self.count / cells, 3),
        }


class _Draft:
    """One layer being written to a plain tiled GeoTIFF, since a COG cannot be written by parts."""

    def __init__(self, raster: Any, name: str, layer: dict[str, Any]):
        self.raster = raster
        self.name = name
        self.layer = layer
        self.statistics = [_BandStatistics() for _ in range(raster.count)]

    def write(self, window: Window, inside: Array, value: Array, error: Array) -> None:
        """`value` and `error` have a number for each true cell of the window's mask `inside`."""
        bands = self.raster.count
        image = np.full((bands, *inside.shape), NODATA, dtype=np.float32)
        image[:, inside] = _as_stored(self.layer, value, error)[:bands]
        self.raster.write(image, window=window)

        for band, statistics in zip(image, self.statistics, strict=True):
            statistics.add(band[inside])

    def describe_bands(self) -> None:
        raster = self.raster
        raster.descriptions = [self.name, f"{self.name}_se"][: raster.count]
        raster.units = [self.layer["unit"] or "1"] * raster.count
        for band, statistics in enumerate(self.statistics, 1):
            raster.update_tags(band, **statistics.tags(raster.width * raster.height))


def write_rasters(
    folder: Path,
    grid: Grid,
    region: shapely.Geometry,
    surfaces: Surfaces,
    layers: dict[str, dict[str, Any]],
    stations: Sites,
    dem: PathLike | None,
) -> None:
    """Write `<layer>.tif` for each layer, with its value in band 1 and standard error in band 2.

    Every cell that touches `region`, which is in the grid's CRS, gets a value. `layers` holds the
    entries of atlas.json. One of them is the distance in km to the nearest of `stations`, which
    has no second band. `dem` is a raster of elevation in metres, or None for the bundled one.
    """
    with rasterio.Env(GDAL_CACHEMAX=32 * 2**20), ExitStack() as stack:
        drafts = []
        for name, layer in layers.items():
            bands = 1 if name == DISTANCE else 2
            raster = stack.enter_context(_open_draft(folder / f"{name}.draft", grid, bands))
            drafts.append(_Draft(raster, name, layer))

        for window in track(grid.windows(), "Kriging"):
            inside = _touches(region, grid, window)
            if not inside.any():
                continue

            cells = _cell_centres(grid, window, inside, dem, surfaces.options.covariates)
            results = surfaces.at(cells, np.float32)
            km, _ = nearest_by_tree(cells.places, stations.places)
            results[DISTANCE] = (km, np.zeros(len(cells)))
            for draft in drafts:
                draft.write(window, inside, *results.pop(draft.name))

        for draft in drafts:
            draft.describe_bands()

    conversions = in_threads(_to_cog, list(folder.glob("*.draft")))
    for _ in track(conversions, "Writing GeoTIFFs", len(layers)):
        pass


def _open_draft(path: Path, grid: Grid, bands: int) -> Any:
    return rasterio.open(
        path,
        "w",
        driver="GTiff",
        count=bands,
        dtype="float32",
        nodata=NODATA,
        crs=grid.crs,
        width=grid.width,
        height=grid.height,
        transform=grid.transform,
        tiled=True,
        compress="zstd",
        zstd_level=1,
        sparse_ok=True,
    )


def _touches(region: shapely.Geometry, grid: Grid, window: Window) -> Array:
    """A mask of the window's cells that touch the region."""
    shape = window.height, window.width
    transform = grid.window_transform(window)
    return rasterio.features.geometry_mask(
        [region], shape, transform, all_touched=True, invert=True
    )


def _cell_centres(
    grid: Grid, window: Window, inside: Array, dem: PathLike | None, rasters: tuple[Path, ...]
) -> Sites:
    rows, columns = np.nonzero(inside)
    latitude, longitude = grid.centres(rows + window.row_off, columns + window.col_off)
    return Sites(latitude, longitude, elevation(latitude, longitude, dem), rasters)


def _to_cog(draft: Path) -> None:
    """Small tiles, so that a query unpacks little. A small raster needs no overviews."""
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20):
        with rasterio.open(draft) as raster:
            overviews = "AUTO" if max(raster.shape) > 512 else "NONE"
        rasterio.shutil.copy(
            draft,
            draft.with_suffix(".tif"),
            driver="COG",
            compress="DEFLATE",
            predictor="YES",
            blocksize=128,
            overviews=overviews,
            overview_resampling="NEAREST",
            bigtiff="IF_SAFER",
        )
    draft.unlink()
