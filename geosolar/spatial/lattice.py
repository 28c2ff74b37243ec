"""Kriging the cells of a raster from a few exact solves.

The `terms` of `spatial.kriging` are smooth, but for a cone at each station: the correlation has a
`slope` at no distance. On a tile, the cones of the `near` stations j are taken out::

    smooth(x) = terms(x) − Σ_j cones_j·km(x, j)                                            (1)

In the symbols of that module, and with k = (1 − nugget)·slope / scale_km, the cones are::

    of pull: k·dual_j,    of kriged_trend: k·(C⁻¹·trend)_j                                 (2)
    of explained: 2·k·(1 − nugget·noise_j·(C⁻¹)_jj)

The rest is close to a polynomial through 6 × 6 Chebyshev nodes [1]_, which are solved exactly.
With ℓ the Lagrange polynomials of one side::

    terms(x) ≈ Σ_a Σ_b ℓ_a(row)·ℓ_b(column)·smooth(node_ab) + Σ_j cones_j·km(x, j)         (3)

The drift is then added cell by cell. Each tile is held against exact values at probes: one at each
near station, and 25 where such a polynomial errs most. It is split in four unless at all of them::

    max(|error of a mean|, |error of the standard error|) ≤ _AT_PROBES·standard error      (4)

`Kriging.error` gives the left side, to first order. That (4) keeps every cell within ERROR_BOUND
is tested, not proved.

References
----------
.. [1] Trefethen, L. N. (2013). Approximation Theory and Approximation Practice. SIAM.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebpts2, chebvander

from geosolar.arrays import Array
from geosolar.spatial.kriging import Kriging, predict_all
from geosolar.spatial.sphere import EARTH_RADIUS, distances

#: No value or standard error is further from exact kriging than this share of the standard error.
ERROR_BOUND = 0.01
#: Between the probes the error may be larger than at them.
_AT_PROBES = 0.4 * ERROR_BOUND
#: More so with a very small nugget, which makes the standard error dip sharply at each station.
_SMALL_NUGGET, _AT_PROBES_IF_SMALL = 0.05, 0.15 * ERROR_BOUND
#: With less, single precision is not enough, and every cell is solved in double.
_LEAST_NUGGET = 0.002

_NODES_PER_SIDE = 6
_NODES = chebpts1(_NODES_PER_SIDE)
_NODES_TO_POLYNOMIAL = np.linalg.inv(chebvander(_NODES, _NODES_PER_SIDE - 1))
#: Probes besides those at stations: every other point at which such a polynomial errs most.
_BETWEEN_NODES = chebpts2(_NODES_PER_SIDE + 1)
_PROBE_ROWS, _PROBE_COLUMNS = np.reshape(np.meshgrid(_BETWEEN_NODES, _BETWEEN_NODES), (2, -1))[
    :, ::2
]
#: The nodes, and then those probes.
_MARK_ROWS = np.append(_NODES.repeat(_NODES_PER_SIDE), _PROBE_ROWS)
_MARK_COLUMNS = np.append(np.tile(_NODES, _NODES_PER_SIDE), _PROBE_COLUMNS)
#: The most that a tile may measure from centre to corner, as a share of the shortest range.
_WIDEST = 0.5
#: A station is near a tile within this many times the distance from its centre to a corner.
_NEAR = 1.25
#: With more stations near it than this, a tile is split without a trial.
_CROWDED = 40
#: So few cells are solved exactly, which is as quick.
_FEW_CELLS = 100


@dataclass
class CellBlock:
    """Some cells of a raster. The arrays have an entry for each."""

    rows: Array
    columns: Array
    #: The unit vectors of their centres.
    places: Array
    #: Gives the unit vectors at any rows and columns, whole or not.
    places_at: Callable[[Array, Array], Array]

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Array) -> "CellBlock":
        return CellBlock(self.rows[which], self.columns[which], self.places[which], self.places_at)


def predict_cells(
    systems: Sequence[Kriging], cells: CellBlock, trend: Array
) -> list[tuple[Array, Array]]:
    """As `kriging.predict_all` does at the cells' centres, to within ERROR_BOUND."""
    if min(system.variogram.nugget for system in systems) < _LEAST_NUGGET:
        return predict_all(systems, cells.places, trend)

    terms = {system: np.empty((len(system.cones), len(cells)), np.float32) for system in systems}
    for system, which, values in _in_tiles(systems, cells, np.arange(len(cells))):
        if len(which) == len(cells):
            terms[system] = values
        else:
            terms[system][:, which] = values

    trend = np.asfortranarray(trend)
    return [system.finish(terms[system], trend) for system in systems]


def _in_tiles(
    systems: Sequence[Kriging], cells: CellBlock, which: Array
) -> Iterator[tuple[Kriging, Array, Array]]:
    """Each system's `terms` at `cells`, by tiles, each with its share of the labels `which`."""
    stations = systems[0].places
    if len(cells) <= _FEW_CELLS:
        km = distances(cells.places, stations, np.float32)
        yield from ((system, which, system.terms(km)) for system in systems)
        return

    tile, failed = _Tile(cells, stations), []
    for system in systems:
        terms = tile.interpolated(system)
        if terms is None:
            failed.append(system)
        else:
            yield system, which, terms

    for quarter in tile.quarters() if failed else ():
        yield from _in_tiles(failed, cells.take(quarter), which[quarter])


@cache
def _shares_of_nodes(lines: int) -> Array:
    """Nodes × lines, for a side of so many rows or columns."""
    across = (2 * np.arange(lines) + 1) / lines - 1
    shares = chebvander(across, _NODES_PER_SIDE - 1) @ _NODES_TO_POLYNOMIAL
    return np.ascontiguousarray(shares.T, dtype=np.float32)


class _Side:
    """The rows or the columns of a tile, which run from −1 to 1 across it."""

    def __init__(self, positions: Array):
        self._positions, self._first, self._last = positions, positions.min(), positions.max()
        self.middle = (self._first + self._last) / 2
        self._half = (self._last - self._first + 1) / 2

    def at(self, across: Array) -> Array:
        """The row or column, with its fraction, at each of `across`: -1 and 1 are the edges."""
        return self.middle + self._half * across

    @cached_property
    def weights(self) -> Array:
        """Nodes × cells: the share of each node along this side in each cell's value."""
        of_lines = _shares_of_nodes(int(self._last - self._first + 1))
        return of_lines.take(self._positions - self._first, axis=1)


class _Tile:
    """The least box around some cells. All that its systems share is worked out once."""

    def __init__(self, cells: CellBlock, stations: Array):
        self._cells, self._stations = cells, stations
        self._rows, self._columns = _Side(cells.rows), _Side(cells.columns)
        marks = cells.places_at(self._rows.at(_MARK_ROWS), self._columns.at(_MARK_COLUMNS))
        self._nodes, self._between_nodes = marks[: len(_NODES) ** 2], marks[len(_NODES) ** 2 :]

        centre = self._nodes.mean(axis=0)
        #: From the centre to a corner, in radii of the Earth. NaN if a corner is off the Earth.
        self._radius = np.linalg.norm(self._between_nodes - centre, axis=1).max()
        self._near = np.flatnonzero(
            np.linalg.norm(stations - centre, axis=1) < _NEAR * self._radius
        )

    def quarters(self) -> list[Array]:
        """The positions of the cells in each quarter that has any."""
        lower = self._cells.rows > self._rows.middle
        right = self._cells.columns > self._columns.middle
        quarter = 2 * lower + right
        parts = [np.flatnonzero(quarter == number) for number in range(4)]
        return [part for part in parts if len(part)]

    def interpolated(self, system: Kriging) -> Array | None:
        """Terms × cells, or None if the tile is too large for this system."""
        variogram = system.variogram
        if variogram.nugget == 1:  # no station has any pull
            return np.zeros((len(system.cones), len(self._cells)), np.float32)
        is_small = self._radius * EARTH_RADIUS <= _WIDEST * variogram.range_km
        if len(self._near) > _CROWDED or not is_small:
            return None

        exact, nodes = system.terms(self._to_solve), len(self._nodes)
        cones = system.cones[:, self._near].astype(np.float32)

        # Equations (1) and (3).
        smooth = exact[:, :nodes] - cones @ self._to_solve[:nodes, self._near].T
        terms = np.hstack([smooth, cones]) @ self._basis

        # Equation (4).
        allowed = _AT_PROBES_IF_SMALL if variogram.nugget < _SMALL_NUGGET else _AT_PROBES
        return terms if system.error(terms[:, self._probes], exact[:, nodes:]) <= allowed else None

    @cached_property
    def _basis(self) -> Array:
        """Each node's share in each cell, and under those each near station's distance to it."""
        shares = self._rows.weights[:, None] * self._columns.weights
        km = distances(self._stations[self._near], self._cells.places, np.float32)
        return np.vstack([shares.reshape(len(self._nodes), -1), km])

    @cached_property
    def _probes(self) -> Array:
        """The cells that are nearest to the near stations, and to the points between nodes."""
        at_stations = self._basis[len(self._nodes) :].argmin(axis=1)
        between = (self._between_nodes @ self._cells.places.T).argmax(axis=1)
        return np.union1d(at_stations, between)

    @cached_property
    def _to_solve(self) -> Array:
        """The distances from the nodes, and then from the probes, to every station."""
        places = np.vstack([self._nodes, self._cells.places[self._probes]])
        return distances(places, self._stations, np.float32)
