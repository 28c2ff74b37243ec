"""Writing a compressed NetCDF file by chunks.

The NetCDF library compresses on one thread, and takes longer over it than the estimates do. So the
threads compress their own chunks, with ISA-L's quicker deflate, and h5py stores them as they are.
The file is an ordinary one, with the shuffle and zlib filters.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import xarray
from xarray.backends.locks import HDF5_LOCK

from geosolar.arrays import Array
from geosolar.atlas.dataset import extra
from geosolar.cubes.streaming import Chunk, Region
from geosolar.errors import OutputError


class NetcdfStore:
    """A file with empty variables of the shape `whole`, in chunks of `shape`."""

    def __init__(self, path: Path, whole: tuple[int, ...], shape: tuple[int, ...]):
        """`whole` is the shape of the cube, and `shape` that of one of the file's chunks."""
        self._deflate = extra("isal.isal_zlib").compress
        self._name = path.name
        self._whole, self._shape = whole, shape
        self._file = extra("h5py").File(path, "r+", rdcc_nbytes=0)

    def prepare(self, region: Region, chunk: Chunk) -> dict[str, Array | bytes]:
        """What `put` takes: compressed, if the region is one of the file's own chunks."""
        if not self._is_a_chunk(region):
            return dict(chunk)
        # What is never written reads as NaN.
        wanted = {name: values for name, values in chunk.items() if not _is_all_nan(values)}
        return {name: self._compressed(values) for name, values in wanted.items()}

    def put(self, region: Region, prepared: dict[str, Array | bytes]) -> None:
        corner = tuple(part.start for part in region)
        with self._writing():
            for name, values in prepared.items():
                if isinstance(values, bytes):
                    self._file[name].id.write_direct_chunk(corner, values)
                else:
                    self._file[name][region] = values

    def close(self) -> None:
        with self._writing():
            self._file.close()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with HDF5_LOCK:  # other threads are reading, perhaps through the same library
                yield
        except (OSError, RuntimeError) as error:
            raise OutputError(
                f"{self._name}: cannot be written ({error}). Check the space on its disk."
            ) from error

    def _is_a_chunk(self, region: Region) -> bool:
        return all(
            part.start % size == 0 and part.stop == min(part.start + size, length)
            for part, size, length in zip(region, self._shape, self._whole, strict=True)
        )

    def _compressed(self, values: Array) -> bytes:
        """A chunk at the cube's edge is stored at full size too."""
        if values.shape != self._shape:
            values = np.pad(values, [(0, n) for n in np.subtract(self._shape, values.shape)])
        shuffled = np.empty((values.itemsize, values.size), dtype=np.uint8)
        bits = values.ravel().view(f"<u{values.itemsize}")
        for byte, row in enumerate(shuffled):  # every value's first byte, then every second...
            np.right_shift(bits, 8 * byte, out=row, casting="unsafe")
        return bytes(self._deflate(shuffled, 1))


@contextmanager
def netcdf_store(dataset: xarray.Dataset, path: Path) -> Iterator[NetcdfStore]:
    """A new file for a lazy dataset, whose variables have the same dimensions and chunks."""
    rs = dataset["rs_est"].data
    _create(dataset, path, rs.chunksize)
    store = NetcdfStore(path, rs.shape, rs.chunksize)
    try:
        yield store
    finally:
        store.close()


def _create(dataset: xarray.Dataset, path: Path, chunk_shape: tuple[int, ...]) -> None:
    """xarray writes the coordinates, and netCDF4 adds the variables, empty."""
    coordinates = dataset.drop_vars(list(dataset.data_vars)).compute()
    auxiliary = [str(name) for name in dataset.coords if name not in (*dataset.dims, "crs")]

    with extra("netCDF4").Dataset(path, "w") as file:
        # `to_netcdf` would import the whole of `distributed`, to ask whether there is a cluster.
        coordinates.dump_to_store(xarray.backends.NetCDF4DataStore(file))
        if "coordinates" in file.ncattrs():
            file.delncattr("coordinates")
        for name, array in dataset.items():
            variable = file.createVariable(
                str(name),
                array.dtype,
                list(map(str, array.dims)),
                compression="zlib",
                complevel=1,
                shuffle=True,
                chunksizes=chunk_shape,
                fill_value=np.nan if array.dtype.kind == "f" else False,
            )
            variable.setncatts(array.attrs)
            if auxiliary:
                variable.setncattr("coordinates", " ".join(auxiliary))


def _is_all_nan(values: Array) -> bool:
    return bool(np.isnan(values.flat[0]) and np.isnan(values).all())
