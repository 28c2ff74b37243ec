"""Writing the layers as Cloud Optimized GeoTIFFs, one window at a time."""

from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.features
import rasterio.shutil
import shapely

from geosolar.arrays import Array, in_threads
from geosolar.atlas.store import DISTANCE, NODATA
from geosolar.atlas.surfaces import Surfaces
from geosolar.feedback import track
from geosolar.files.sources import PathLike
from geosolar.spatial.geography import Sites, elevation
from geosolar.spatial.grid import Grid
from geosolar.spatial.tree import nearest_by_tree


def rounded(values: Array, bits: int) -> Array:
    """Single precision with the low bits cleared: they hold no information and do not compress."""
    drop = 23 - bits
    integers = values.astype(np.float32).view(np.uint32)
    return np.asarray(((integers + (1 << drop - 1)) >> drop << drop).view(np.float32))


def _stored(layer: dict[str, Any], value: Array, error: Array) -> tuple[Array, Array]:
    """Coefficients keep five significant digits; the rest keep far more than their errors."""
    steps = {"mbe": 256, "rmse": 256, "rs": 128, "confidence": 2048, "distance": 8}
    if "model" in layer and "form" not in layer:
        value = rounded(value, 10 if layer["model"] == "auto" else 16)
    else:
        value = np.rint(value * steps[layer["quantity"]]) / steps[layer["quantity"]]
    return value, rounded(error, 8)


class _Statistics:
    def __init__(self) -> None:
        self.count, self.total, self.squares = 0, 0.0, 0.0
        self.low, self.high = np.inf, -np.inf

    def add(self, values: Array) -> None:
        values = values.astype(float)
        self.count += len(values)
        self.total, self.squares = self.total + values.sum(), self.squares + float(values @ values)
        self.low, self.high = min(self.low, values.min()), max(self.high, values.max())

    def tags(self, cells: int) -> dict[str, float]:
        mean = self.total / self.count
        return {
            "STATISTICS_MINIMUM": self.low,
            "STATISTICS_MAXIMUM": self.high,
            "STATISTICS_MEAN": mean,
            "STATISTICS_STDDEV": max(self.squares / self.count - mean**2, 0) ** 0.5,
            "STATISTICS_VALID_PERCENT": round(100 * self.count / cells, 3),
        }


def write_rasters(
    folder: Path,
    grid: Grid,
    region: shapely.Geometry,
    surfaces: Surfaces,
    layers: dict[str, dict[str, Any]],
    stations: Sites,
    dem: PathLike | None,
) -> None:
    """Give a value to every cell that touches `region`, which is in the grid's CRS."""
    profile = {"driver": "GTiff", "dtype": "float32", "nodata": NODATA, "crs": grid.crs}
    profile |= {"width": grid.width, "height": grid.height, "transform": grid.transform}
    profile |= {"tiled": True, "compress": "zstd", "zstd_level": 1, "sparse_ok": True}
    bands = {name: ["value", "standard_error"][: 1 if name == DISTANCE else 2] for name in layers}
    statistics = {name: [_Statistics() for _ in bands[name]] for name in layers}
    with rasterio.Env(GDAL_CACHEMAX=32 * 2**20), ExitStack() as stack:
        drafts = {
            name: stack.enter_context(
                rasterio.open(folder / f"{name}.draft", "w", count=len(bands[name]), **profile)
            )
            for name in layers
        }
        for window in track(grid.windows(), "Kriging"):
            shape, transform = (window.height, window.width), grid.window_transform(window)
            inside = rasterio.features.geometry_mask([region], shape, transform, True, invert=True)
            if not inside.any():
                continue
            rows, columns = np.nonzero(inside)
            latitude, longitude = grid.centres(rows + window.row_off, columns + window.col_off)
            cells = Sites(latitude, longitude, elevation(latitude, longitude, dem))
            results = surfaces.at(cells, np.float32)
            results[DISTANCE] = (
                nearest_by_tree(cells.places, stations.places)[0],
                np.zeros(len(cells)),
            )
            for name, raster in drafts.items():
                image = np.full((raster.count, *shape), NODATA, dtype=np.float32)
                image[:, inside] = _stored(layers[name], *results.pop(name))[: raster.count]
                raster.write(image, window=window)
                for band, tally in zip(image, statistics[name], strict=True):
                    tally.add(band[inside])
        for name, raster in drafts.items():
            raster.descriptions = [name, f"{name}_se"][: raster.count]
            raster.units = [layers[name]["unit"] or "1"] * raster.count
            for band, tally in enumerate(statistics[name], 1):
                raster.update_tags(band, **tally.tags(grid.width * grid.height))
    for _ in track(
        in_threads(_to_cog, list(folder.glob("*.draft"))), "Writing GeoTIFFs", len(layers)
    ):
        pass


def _to_cog(draft: Path) -> None:
    """Small tiles, so that a query unpacks little. A small raster needs no overviews."""
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20):
        with rasterio.open(draft) as raster:
            overviews = "AUTO" if max(raster.shape) > 512 else "NONE"
        rasterio.shutil.copy(
            draft, draft.with_suffix(".tif"), driver="COG", compress="DEFLATE", predictor="YES",
            blocksize=128, overviews=overviews, overview_resampling="NEAREST", bigtiff="IF_SAFER",
        )  # fmt: skip
    draft.unlink()
