"""Writing a lazy result as NetCDF, Zarr or GeoTIFF.

Workers only compute; this process writes, a few chunks at a time. So memory is bounded, workers
need no access to the output, and a lost worker cannot leave a file half written.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import dask
import numpy as np
import rasterio
import rasterio.shutil
import xarray

from geosolar.arrays import Array, blocks
from geosolar.atlas.store import NODATA
from geosolar.errors import InputError, OutputError
from geosolar.estimation.cubes.compute import FLAGS, RADIATION
from geosolar.feedback import some, track, warn
from geosolar.files.output import new_file, new_folder

Region = tuple[slice, ...]
Put = Callable[[Region, dict[str, Array]], None]
_MOST_BANDS = 65_535


def write_grid(dataset: xarray.Dataset, path: Path, at_once: int) -> None:
    suffix = path.suffix.lower()
    opener = {".nc": _netcdf, ".zarr": _zarr}.get(suffix, _geotiff)
    chunks = dataset["rs_est"].chunks
    assert chunks
    spans = [
        [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes).tolist(), strict=True)]
        for sizes in chunks
    ]
    regions = list(product(*spans))
    delayed = {
        str(name): array.data.to_delayed(optimize_graph=False).ravel()
        for name, array in dataset.items()
    }
    counts = np.zeros(len(FLAGS), dtype=np.int64)
    with (
        (new_folder if suffix == ".zarr" else new_file)(path) as scratch,
        opener(dataset, scratch) as put,
    ):
        for batch in track(blocks(len(regions), at_once), "Estimating"):
            tasks = [
                {name: parts[i] for name, parts in delayed.items()}
                for i in range(batch.start, batch.stop)
            ]
            for region, values in zip(regions[batch], dask.compute(*tasks), strict=True):
                put(region, values)
                counts += np.bincount(values["flag"].ravel(), minlength=len(FLAGS))
            del values
        _report(counts)


def _report(counts: Array) -> None:
    reasons = some(
        f"{name} {count:,}" for name, count in zip(FLAGS[2:], counts[2:], strict=True) if count
    )
    if not counts[:2].any():
        raise InputError(
            f"No cell could be estimated: {reasons}. Check the units, and which is Tmax."
        )
    if reasons:
        warn(f"{counts[2:].sum():,} of {counts.sum():,} cell-days have no estimate: {reasons}.")


def _put(store: Any, region: Region, values: dict[str, Array]) -> None:
    for name, block in values.items():
        store[name][region] = block


@contextmanager
def _netcdf(dataset: xarray.Dataset, path: Path) -> Iterator[Put]:
    import netCDF4

    dataset.drop_vars(list(dataset.data_vars)).to_netcdf(path, engine="netcdf4")
    others = " ".join(str(name) for name in dataset.coords if name not in (*dataset.dims, "crs"))
    with netCDF4.Dataset(path, "a") as file:
        if "coordinates" in file.ncattrs():
            file.delncattr("coordinates")
        for name, array in dataset.items():
            variable = file.createVariable(
                str(name), array.dtype, list(map(str, array.dims)), compression="zlib", complevel=1,
                chunksizes=array.data.chunksize, fill_value=np.nan if name in RADIATION else False,
                chunk_cache=1,
            )  # fmt: skip
            variable.setncatts(array.attrs | ({"coordinates": others} if others else {}))
        yield partial(_put, file)


@contextmanager
def _zarr(dataset: xarray.Dataset, path: Path) -> Iterator[Put]:
    import zarr

    even = dataset.chunk(
        dict(zip(dataset["rs_est"].dims, dataset["rs_est"].data.chunksize, strict=True))
    )
    even = even.assign_coords(
        {
            name: c.variable.compute()
            for name, c in dataset.coords.items()
            if name not in dataset.dims
        }
    )
    even.to_zarr(path, mode="w", compute=False, zarr_format=2, consolidated=True)
    yield partial(_put, zarr.open_group(path, mode="r+"))


@contextmanager
def _geotiff(dataset: xarray.Dataset, path: Path) -> Iterator[Put]:
    """One day has Rs and the ends of its interval as bands; a series has Rs, a band a day."""
    time, y, x = (dataset[dim] for dim in dataset["rs_est"].dims)
    steps = [np.diff(axis.to_numpy().astype(float)) for axis in (y, x)]
    crs = dataset["crs"].attrs.get("crs_wkt") if "crs" in dataset.coords else None
    rotated = any(c.ndim > 1 for c in dataset.coords.values()) and not crs
    if (
        rotated
        or len(time) > _MOST_BANDS
        or not all(len(s) and np.allclose(s, s.mean(), rtol=2e-3) for s in steps)
    ):
        raise OutputError(
            f"{path.name}: a GeoTIFF needs evenly spaced cells, and at most {_MOST_BANDS:,} days. "
            "Write .nc."
        )
    size_y, size_x = (float(f"{step.mean():.7g}") for step in steps)
    west = float(x[0]) - 360 * (not crs and float(x.min()) > 180)
    transform = rasterio.Affine(
        size_x, 0, west - size_x / 2, 0, -abs(size_y), float(y.max()) + abs(size_y) / 2
    )
    bands = list(RADIATION) if len(time) == 1 else list(time.dt.strftime("%Y-%m-%d").to_numpy())
    profile = {
        "width": len(x),
        "height": len(y),
        "count": len(bands),
        "dtype": "float32",
        "nodata": NODATA,
    }
    draft = path.with_suffix(".draft")
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20):
        with rasterio.open(
            draft,
            "w",
            driver="GTiff",
            crs=crs or "EPSG:4326",
            transform=transform,
            interleave="band",
            **profile,
        ) as raster:
            raster.descriptions, raster.units = bands, ["MJ m-2 d-1"] * len(bands)

            def put(region: Region, values: dict[str, Array]) -> None:
                days, rows, columns = region
                block, indexes = values["rs_est"], range(days.start + 1, days.stop + 1)
                if len(time) == 1:
                    block, indexes = np.vstack([values[name] for name in RADIATION]), range(1, 4)
                if size_y > 0:  # north goes at the top
                    block, rows = block[:, ::-1], slice(len(y) - rows.stop, len(y) - rows.start)
                window = (rows.start, rows.stop), (columns.start, columns.stop)
                raster.write(np.nan_to_num(block, nan=NODATA), list(indexes), window=window)

            yield put
        options = {
            "compress": "DEFLATE",
            "predictor": 3,
            "interleave": "BAND",
            "bigtiff": "IF_SAFER",
        }
        rasterio.shutil.copy(draft, path, driver="GTiff", **options)
    draft.unlink()
