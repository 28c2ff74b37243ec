"""Opening NetCDF and Zarr files, and the zips of NetCDF that the Climate Data Store returns."""

import atexit
import shutil
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import xarray

from geosolar.cubes.formats import kind_of, netcdf_members
from geosolar.cubes.truncation import require_whole
from geosolar.errors import InputError


@dataclass(eq=False)
class Opened:
    dataset: xarray.Dataset
    #: What to call it in a message.
    label: str
    #: Its file, and then the zip that held that, if any.
    paths: tuple[Path, ...] = ()


def open_file(file: Path) -> list[Opened]:
    """The lazy datasets in a file: one, unless it is a zip."""
    kind = kind_of(file)
    if kind == "grib":
        raise InputError(f"{file}: is GRIB, which geosolar does not read. Download it as NetCDF.")
    if kind != "zip":
        return [_open(str(file), file)]
    return [_open(f"{file}/{name}", copy, file) for name, copy in _unpack(file).items()]


def already_open(dataset: xarray.Dataset) -> Opened:
    """The caller's own dataset, once the files that it is known to come from are found whole."""
    sources = {variable.encoding.get("source") for variable in dataset.data_vars.values()}
    sources.add(dataset.encoding.get("source"))
    for source in sources:
        if isinstance(source, str) and Path(source).is_file():
            require_whole(Path(source), source)
    return Opened(dataset, "The dataset")


def _open(label: str, file: Path, *holders: Path) -> Opened:
    engine = "zarr" if file.is_dir() else "netcdf4"
    if engine == "netcdf4":
        require_whole(file, label)
    try:
        dataset = xarray.open_dataset(file, engine=engine, cache=False, decode_timedelta=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{label}: cannot be read ({error}). Copy or download it again."
        ) from error
    return Opened(dataset, label, (file, *holders))


def _unpack(file: Path) -> dict[str, Path]:
    """A temporary copy of each member. It lasts until Python ends, as a lazy result needs it."""
    folder = Path(tempfile.mkdtemp(prefix="geosolar-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    try:
        with zipfile.ZipFile(file) as archive:
            members = netcdf_members(archive.namelist())
            return {name: Path(archive.extract(name, folder)) for name in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(
            f"{file}: cannot be unzipped ({error}). Unzip it yourself, or download it again."
        ) from error
