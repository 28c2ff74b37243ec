"""Telling gridded files from tables, without the libraries that read them."""

import glob
import re
import zipfile
from pathlib import Path
from typing import Any

from geosolar.atlas.dataset import extra
from geosolar.errors import InputError
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target
from geosolar.files.sources import PathLike, Paths
from geosolar.files.tables import check_format

GRID_OUTPUTS = (".nc", ".zarr", ".tif", ".tiff")
_MAGIC = {b"\x89HDF": "netcdf", b"CDF\x01": "netcdf", b"CDF\x02": "netcdf", b"CDF\x05": "netcdf"}
_MAGIC |= dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "geotiff")
_MAGIC |= {b"GRIB": "grib"}
_ZIP_MAGIC = b"PK\x03\x04"
#: Where a zip's first member has the length of its name, and the name.
_ZIP_NAME_LENGTH, _ZIP_NAME = slice(26, 28), 30


def kind_of(path: Path) -> str | None:
    """`netcdf`, `zarr`, `geotiff`, `grib` or a `zip` of NetCDF, by content; else None."""
    if path.is_dir():
        return "zarr" if any((path / name).exists() for name in ("zarr.json", ".zgroup")) else None
    with path.open("rb") as file:
        start = file.read(512)
    if start.startswith(_ZIP_MAGIC):
        return "zip" if netcdf_members(_names_in_zip(path, start)) else None
    return _MAGIC.get(start[:4])


def netcdf_members(names: list[str]) -> list[str]:
    """Those of a zip's members that are NetCDF; none if it also holds tables."""
    if any(re.search(r"\.(csv|xlsx?|parquet)$", name, re.I) for name in names):
        return []
    visible = [name for name in names if not Path(name).name.startswith(".")]
    return [name for name in visible if re.search(r"\.nc4?$", name, re.I)]


def _names_in_zip(path: Path, start: bytes) -> list[str]:
    """Of a zip that is cut short, only the first, which is in the bytes at its `start`."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        length = int.from_bytes(start[_ZIP_NAME_LENGTH], "little")
        return [start[_ZIP_NAME:][:length].decode("latin-1")]


def grid_files(paths: Paths) -> list[Path]:
    """The gridded files that `paths` name; none if they are tables."""
    named: list[Path] = []
    for given in [paths] if isinstance(paths, str | Path) else paths:  # type: ignore[union-attr]
        path = Path(given).expanduser()
        if path.exists():
            named.append(path)
        else:
            named += map(Path, sorted(glob.glob(str(path))))  # noqa: PTH207

    grids, tables = [], []
    for path in named:
        if kind_of(path):
            grids.append(path)
        elif path.is_dir():
            inside = [
                each
                for each in sorted(path.iterdir())
                if kind_of(each) in ("netcdf", "zarr", "zip")
            ]
            grids += inside
            if not inside:
                tables.append(path)
        else:
            tables.append(path)

    if grids and tables:
        raise InputError(f"{grids[0]} is a grid and {tables[0]} is not. Run them separately.")
    return list(dict.fromkeys(path.resolve() for path in grids))


def check_request(
    paths: Paths | None, date: Any, output: PathLike | None, scheduler: str | None, overwrite: bool
) -> list[Path]:
    """The gridded files of `paths`, which is None for a Dataset, once the options can be met."""
    files = []
    if paths is None:
        warn_unused("a Dataset has its own dates", date=date is not None)
    else:
        files = grid_files(paths)
        if not files:
            raise InputError(f"{paths}: no NetCDF, Zarr or GeoTIFF there. Check the path.")
        zips = [file for file in files if kind_of(file) == "zip"]
        if zips and scheduler:
            raise InputError(f"{zips[0]}: a cluster's workers cannot read a zip. Unzip it first.")

    if output is None and scheduler:
        raise InputError(
            "A scheduler needs an output. For a lazy result, use your own Dask client."
        )
    check_output(output, overwrite, files)
    return files


def check_output(output: PathLike | None, overwrite: bool, inputs: list[Path]) -> None:
    if output is None:
        warn_unused("nothing is written", overwrite=overwrite)
        return
    suffix = check_format(output, GRID_OUTPUTS)
    check_target(output, overwrite, inputs, folder=suffix == ".zarr")
    if suffix == ".nc":  # what is missing is told before the long work
        extra("h5py"), extra("isal")
