"""An atlas folder, opened for reading. Imports little, so that one query starts quickly."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from geosolar import bundled
from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.dataset import as_dataset
from geosolar.atlas.index import DISTANCE as DISTANCE
from geosolar.atlas.index import FORMAT as FORMAT
from geosolar.atlas.index import INDEX as INDEX
from geosolar.atlas.index import read_index
from geosolar.atlas.support import CUT_OFF_KM, CutOffPatches
from geosolar.auto.world import WORLD
from geosolar.calibration import model_file
from geosolar.errors import InputError, OutsideAtlasError
from geosolar.files.sources import PathLike
from geosolar.spatial.grid import Grid, read_cells
from geosolar.spatial.longitudes import longitude_near
from geosolar.spatial.sphere import chord_to_km, nearest, unit_vectors

NODATA = -9999.0
STATIONS, TABLE = "stations.gpkg", "calibration.csv"
#: A place this near to a cell with values takes that cell's.
SNAP_KM = 25.0
#: With no more cells than this for each place, a raster is quicker to read whole.
_CELLS_A_PLACE = 8


@dataclass
class Cells:
    """Where places fall. `away` is 0 on the grid, km when just off it, and NaN beyond."""

    rows: Array
    columns: Array
    away: Array


class Atlas:
    """A folder of GeoTIFFs with its atlas.json. By default, the bundled one of Brazil."""

    def __init__(self, path: PathLike | None = None):
        self.path = bundled.ATLAS if path is None else Path(path).expanduser()
        if str(path).lower() == WORLD and not self.path.exists():
            raise InputError(
                f"{argument('atlas', WORLD)} has no maps: it serves only to estimate and to fill. "
                "Name an atlas folder."
            )
        self.about = read_index(self.path)
        self.layers = dict(self.about["layers"])

    def __repr__(self) -> str:
        return f"<Atlas of {len(self.layers)} layers at {self.path}>"

    @classmethod
    def of(cls, atlas: "Atlas | PathLike | None") -> "Atlas":
        return atlas if isinstance(atlas, Atlas) else cls(atlas)

    @contextmanager
    def open(self, layer: str) -> Iterator[Any]:
        """A layer as a rasterio dataset, which is on the atlas's grid."""
        with self._open_file(layer) as raster:
            if not _same_cells(Grid.of(raster), self.grid):
                raise self._off_grid(layer)
            yield raster

    @contextmanager
    def _open_file(self, layer: str) -> Iterator[Any]:
        if layer not in self.layers:
            raise InputError(f"The atlas has no layer {layer!r}. It has: {', '.join(self.layers)}.")
        path = self.path / f"{layer}.tif"
        try:
            with rasterio.open(path, driver="GTiff") as raster:
                yield raster
        except rasterio.errors.RasterioError as error:
            raise InputError(
                f"{path}: missing or damaged. Copy or build the atlas again."
            ) from error

    @cached_property
    def grid(self) -> Grid:
        """The grid of every layer. A second layer bears it out, before any place is located."""
        grid = self._grid_of(DISTANCE)
        for layer in self._others_on_disk(DISTANCE)[:1]:
            if not _same_cells(self._grid_of(layer), grid):
                raise self._off_grid(layer)
        return grid

    def _grid_of(self, layer: str) -> Grid:
        with self._open_file(layer) as raster:
            return Grid.of(raster)

    def _others_on_disk(self, layer: str) -> list[str]:
        return [n for n in self.layers if n != layer and (self.path / f"{n}.tif").exists()]

    def _off_grid(self, layer: str) -> InputError:
        """The error for `layer` or for the distances: whichever fewer layers agree with."""
        grids = {name: self._grid_of(name) for name in (DISTANCE, *self._others_on_disk(DISTANCE))}

        def agreeing(name: str) -> int:
            return sum(_same_cells(grids[name], grid) for grid in grids.values())

        odd, sound = sorted((layer, DISTANCE), key=agreeing)
        return InputError(
            f"{self.path / odd}.tif: is not on the atlas's grid. It has {_describe(grids[odd])}, "
            f"and {sound}.tif has {_describe(grids[sound])}. If a GIS cropped or warped it, put "
            "the original back, and keep your version outside the folder."
        )

    def read(self, layer: str, band: int = 1, step: int = 1) -> Array:
        """Every `step`th cell of a band, with NaN outside the region."""
        with self.open(layer) as raster:
            strips = [
                raster.read(
                    band, window=((top, min(top + 256 * step, raster.height)), (0, raster.width))
                )[::step, ::step].copy()
                for top in range(0, raster.height, 256 * step)
            ]
            nodata = raster.nodata  # a GIS may have saved it with another
        values = np.vstack(strips)
        values[(values == NODATA) | (values == nodata)] = np.nan
        return values

    def sample(self, layer: str, cells: Cells, errors: bool = False) -> Array:
        """Bands × places: the value, and with `errors` the standard error where there is one."""
        with self.open(layer) as raster:
            is_dense = raster.height * raster.width <= _CELLS_A_PLACE * len(cells.rows)
            read = _read_whole if is_dense else read_cells
            return read(raster, cells.rows, cells.columns, raster.indexes[: 1 + errors])

    def to_xarray(self) -> Any:
        """Every layer and its standard error as a CF Dataset, ready for `.to_netcdf(path)`."""
        return as_dataset(self)

    def locate(self, latitude: Array, longitude: Array) -> Cells:
        cells = Cells(*self.grid.cells(latitude, longitude), np.zeros(len(latitude)))
        off = np.isnan(self.sample(DISTANCE, cells)[0])
        cells.rows[off], cells.away[off] = -1, np.nan
        west, south, east, north = self.about["bounds"]
        longitude = longitude_near(longitude, (west + east) / 2)
        reach = 3 + 2 * max(east - west, north - south) / min(self.grid.height, self.grid.width)
        off &= (latitude > south - reach) & (latitude < north + reach)
        if len(
            near := np.flatnonzero(off & (longitude > west - reach) & (longitude < east + reach))
        ):
            rows, columns, centres = self._rim
            places = unit_vectors(latitude[near], longitude[near])
            best = nearest(places, centres)[1]
            edge = self.grid.nearest_within(
                rows[best], columns[best], latitude[near], longitude[near]
            )
            km = chord_to_km(np.linalg.norm(unit_vectors(*edge) - places, axis=1))
            near, best, km = (part[km <= SNAP_KM] for part in (near, best, km))
            cells.rows[near], cells.columns[near] = rows[best], columns[best]
            cells.away[near] = np.maximum(km, 1e-6)
        return cells

    @cached_property
    def _rim(self) -> tuple[Array, Array, Array]:
        """The cells with values that border on none, and their centres."""
        valid = np.pad(np.isfinite(self.read(DISTANCE)), 1)
        inner = valid[:-2, 1:-1] & valid[2:, 1:-1] & valid[1:-1, :-2] & valid[1:-1, 2:]
        rows, columns = np.nonzero(valid[1:-1, 1:-1] & ~inner)
        return rows, columns, unit_vectors(*self.grid.centres(rows, columns))

    def cut_off(self, cells: Cells) -> Array:
        """Whether each cell is on an island, or other patch of the map, far from every station."""
        far = self.sample(DISTANCE, cells)[0] > CUT_OFF_KM
        if far.any():
            far[far] = self._cut_off_patches.hold(cells.rows[far], cells.columns[far])
        return np.asarray(far)

    def far_from_stations(self, cells: Cells) -> Array:
        """Whether each cell is cut off, or beyond the reach of the calibration's domain."""
        reach_km = self.about.get("domain", {}).get("reach_km") or np.inf
        return np.asarray(self.cut_off(cells) | (self.sample(DISTANCE, cells)[0] > reach_km))

    @cached_property
    def _cut_off_patches(self) -> CutOffPatches:
        return CutOffPatches.of(self.grid, self.read(DISTANCE))

    def outside(self, latitude: float, longitude: float) -> OutsideAtlasError:
        """The error for one place, with a hint if a swap or a minus sign would put it inside."""
        sign = "Is a minus sign missing? South and west are negative."
        guesses = [(s * latitude, t * longitude, sign) for s, t in ((-1, 1), (1, -1), (-1, -1))]
        guesses.append((longitude, latitude, "Are latitude and longitude swapped?"))
        away = self.locate(*np.array([guess[:2] for guess in guesses], dtype=float).T).away
        hints = [
            f"{hint} {argument('latitude', float(y))} {argument('longitude', float(x))} is inside."
            for (y, x, hint), km in zip(guesses, away, strict=True)
            if np.isfinite(km) and abs(y) <= 90
        ]
        anywhere = f"{argument('atlas', WORLD)} estimates Rs anywhere."
        hints.append(f"Check the coordinates, or name another atlas with {argument('atlas')}.")
        west, south, east, north = self.about["bounds"]
        east = east - 360 if east > 180 else east
        return OutsideAtlasError(
            f"Latitude {latitude:g}, longitude {longitude:g} is over {SNAP_KM:g} km outside the "
            f"atlas (latitude {south:.1f} to {north:.1f}, longitude {west:.1f} to {east:.1f}). "
            f"{hints[0]} {anywhere}"
        )

    @cached_property
    def stations(self) -> dict[str, Array]:
        """`station`, `name`, `latitude` and `longitude` of the stations behind the maps."""
        names, path = ("station", "name", "latitude", "longitude"), self.path / STATIONS
        try:
            # A GeoPackage is SQLite. `immutable` opens it in a read-only folder too.
            address = (
                path.resolve().as_uri().replace("file://", "file:////", path.drive[:2] == "\\\\")
            )
            with closing(sqlite3.connect(f"{address}?immutable=1&mode=ro", uri=True)) as database:
                rows = database.execute(f"SELECT {', '.join(names)} FROM stations").fetchall()
        except sqlite3.Error as error:
            raise InputError(
                f"{path}: missing or damaged. Copy or build the atlas again."
            ) from error
        kinds = (object, object, float, float)
        return {
            n: np.array(c, k) for n, c, k in zip(names, zip(*rows, strict=True), kinds, strict=True)
        }

    @cached_property
    def trained(self) -> dict[str, Any]:
        """The contents of the model file, in the present format; empty if there is none."""
        if not self.about.get("trained"):
            return {}
        path = self.path / self.about["trained"]
        contents = model_file.load(path)
        expected = self.about.get("trained_digest")  # format 1 has none
        if expected and model_file.digest(contents) != expected:
            raise InputError(
                f"{path}: is not the model file that this atlas was made with. Put that one back, "
                "or make the atlas again."
            )
        return contents


def _read_whole(raster: Any, rows: Array, columns: Array, bands: tuple[int, ...] = (1,)) -> Array:
    """As `read_cells`."""
    off = (rows < 0) | (rows >= raster.height) | (columns < 0) | (columns >= raster.width)
    positions = np.where(off, 0, rows.astype(np.intp) * raster.width + columns)
    values: Array = raster.read(bands).reshape(len(bands), -1).take(positions, axis=1).astype(float)
    values[:, off] = np.nan
    if raster.nodata is not None:
        values[values == raster.nodata] = np.nan
    return values


def _same_cells(first: Grid, second: Grid) -> bool:
    """Whether two grids differ by no more than the rounding of a program that saved one again."""
    return (
        (first.height, first.width) == (second.height, second.width)
        and first.transform.almost_equals(second.transform, abs(second.transform.a) * 1e-7)
        and first.crs == second.crs
    )


def _describe(grid: Grid) -> str:
    corner = f"({grid.transform.c:.9g}, {grid.transform.f:.9g})"
    crs = grid.crs or "no CRS"
    return f"{grid.width} × {grid.height} cells of {grid.transform.a:g} from {corner} in {crs}"
