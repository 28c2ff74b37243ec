"""Telling gridded files from tables, without the libraries that read them."""

import glob
from pathlib import Path
from typing import Any

from geosolar.errors import InputError
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target
from geosolar.files.sources import PathLike, Paths
from geosolar.files.tables import check_format

GRID_OUTPUTS = (".nc", ".zarr", ".tif", ".tiff")
_MAGIC = {b"\x89HDF": "netcdf", b"CDF\x01": "netcdf", b"CDF\x02": "netcdf", b"CDF\x05": "netcdf"}
_MAGIC |= dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "geotiff")


def kind_of(path: Path) -> str | None:
    """`netcdf`, `zarr` or `geotiff`, by content and not by name; None for anything else."""
    if path.is_dir():
        return "zarr" if any((path / name).exists() for name in ("zarr.json", ".zgroup")) else None
    with path.open("rb") as file:
        return _MAGIC.get(file.read(4))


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
                each for each in sorted(path.iterdir()) if kind_of(each) in ("netcdf", "zarr")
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

    if output is not None:
        is_folder = check_format(output, GRID_OUTPUTS) == ".zarr"
        check_target(output, overwrite, files, folder=is_folder)
    elif scheduler:
        raise InputError(
            "A scheduler needs an output. For a lazy result, use your own Dask client."
        )
    else:
        warn_unused("nothing is written", overwrite=overwrite)
    return files
