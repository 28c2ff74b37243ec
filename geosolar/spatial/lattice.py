"""Kriging the cells of a raster from a few exact solves.

Apart from its drift, a kriged surface is smooth, but for a cone at each station. On a tile, the
cones of the nearby stations are taken out, and the rest is a polynomial through a small lattice
of exact values. The cones and the drift are then added cell by cell. Each tile is held against
exact values at probes, one of them at each station, and is split in four if it errs.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebpts2, chebvander

from geosolar.arrays import Array
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.sphere import EARTH_RADIUS, distances

#: No value or standard error is further from exact kriging than this share of the standard error.
ERROR_BOUND = 0.01
#: Between the probes the error may be larger than at them.
_AT_PROBES = 0.4 * ERROR_BOUND
#: More so with a very small nugget, which makes the standard error dip sharply at each station.
_SMALL_NUGGET, _AT_PROBES_IF_SMALL = 0.05, 0.15 * ERROR_BOUND

_NODES_PER_SIDE = 6
_NODES = chebpts1(_NODES_PER_SIDE)
_NODES_TO_POLYNOMIAL = np.linalg.inv(chebvander(_NODES, _NODES_PER_SIDE - 1))
#: Probes besides those at stations: every other point at which such a polynomial errs most.
_BETWEEN_NODES = chebpts2(_NODES_PER_SIDE + 1)
_PROBE_ROWS, _PROBE_COLUMNS = np.reshape(np.meshgrid(_BETWEEN_NODES, _BETWEEN_NODES), (2, -1))[
    :, ::2
]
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
    stack = _Stack(systems)
    terms = np.empty((len(stack.cones), len(cells)), np.float32)
    for which, part in _in_tiles(stack, cells, np.arange(len(cells))):
        if len(which) == len(cells):
            terms = part
        else:
            terms[:, which] = part

    trend = np.asfortranarray(trend)
    return [system.finish(terms[own], trend) for system, own in stack.parts]


class _Stack:
    """Several systems at the same stations, with their `Kriging.terms` one under another."""

    def __init__(self, systems: Sequence[Kriging]):
        self.stations = systems[0].places
        ranges = [s.variogram.range_km for s in systems if s.variogram.nugget < 1]
        self.shortest_range_km = min(ranges, default=np.inf)
        #: Terms × stations.
        self.cones = np.vstack([system.cones for system in systems], dtype=np.float32)
        ends = np.cumsum([len(system.cones) for system in systems])
        #: Each system, with the rows that are its own.
        self.parts = [
            (system, slice(end - len(system.cones), end))
            for system, end in zip(systems, ends, strict=True)
        ]

    def exact(self, places: Array) -> Array:
        """Terms × places."""
        km = distances(places, self.stations, np.float32)
        return np.vstack([system.terms(km) for system, _ in self.parts])

    def agree(self, terms: Array, exact: Array) -> bool:
        for system, own in self.parts:
            is_sharp = system.variogram.nugget < _SMALL_NUGGET
            allowed = _AT_PROBES_IF_SMALL if is_sharp else _AT_PROBES
            if not system.error(terms[own], exact[own]) <= allowed:
                return False
        return True


def _in_tiles(stack: _Stack, cells: CellBlock, which: Array) -> Iterator[tuple[Array, Array]]:
    """The terms at `cells`, a tile at a time, each with its share of the labels `which`."""
    if len(cells) <= _FEW_CELLS:
        yield which, stack.exact(cells.places)
        return

    tile = _Tile(cells)
    terms = tile.interpolated(stack)
    if terms is not None:
        yield which, terms
        return

    for quarter in tile.quarters():
        yield from _in_tiles(stack, cells.take(quarter), which[quarter])


class _Side:
    """The rows or the columns of a tile, which run from −1 to 1 across it."""

    def __init__(self, positions: Array):
        self._positions, self._first, self._last = positions, positions.min(), positions.max()
        self.middle = (self._first + self._last) / 2
        self._half = (self._last - self._first + 1) / 2

    def at(self, across: Array) -> Array:
        return np.asarray(self.middle + self._half * across)

    @cached_property
    def weights(self) -> Array:
        """Nodes × cells: the share of each node along this side in each cell's value."""
        across = (np.arange(self._first, self._last + 1) - self.middle) / self._half
        of_lines = chebvander(across, _NODES_PER_SIDE - 1) @ _NODES_TO_POLYNOMIAL
        return np.take(of_lines.T.astype(np.float32), self._positions - self._first, axis=1)


class _Tile:
    """The least box around some cells."""

    def __init__(self, cells: CellBlock):
        self._cells = cells
        self._rows, self._columns = _Side(cells.rows), _Side(cells.columns)

    def quarters(self) -> list[Array]:
        """The positions of the cells in each quarter that has any."""
        lower = self._cells.rows > self._rows.middle
        right = self._cells.columns > self._columns.middle
        quarter = 2 * lower + right
        parts = [np.flatnonzero(quarter == number) for number in range(4)]
        return [part for part in parts if len(part)]

    def interpolated(self, stack: _Stack) -> Array | None:
        """Terms × cells, or None if the tile is too large for that."""
        node_rows, node_columns = _NODES.repeat(len(_NODES)), np.tile(_NODES, len(_NODES))
        marks = self._cells.places_at(
            self._rows.at(np.append(node_rows, _PROBE_ROWS)),
            self._columns.at(np.append(node_columns, _PROBE_COLUMNS)),
        )
        nodes, probe_marks = marks[: len(node_rows)], marks[len(node_rows) :]
        centre = nodes.mean(axis=0)
        radius = np.linalg.norm(marks - centre, axis=1).max()
        near = np.flatnonzero(np.linalg.norm(stack.stations - centre, axis=1) < _NEAR * radius)
        # This is also false if a corner is off the Earth.
        is_small = radius * EARTH_RADIUS <= _WIDEST * stack.shortest_range_km
        if len(near) > _CROWDED or not is_small:
            return None

        stations, cones = stack.stations[near], stack.cones[:, near]
        to_cells = distances(stations, self._cells.places, np.float32)
        nearest_to_marks = (probe_marks @ self._cells.places.T).argmax(axis=1)
        probes = np.union1d(to_cells.argmin(axis=1), nearest_to_marks)

        exact = stack.exact(np.vstack([nodes, self._cells.places[probes]]))
        at_nodes, at_probes = exact[:, : len(nodes)], exact[:, len(nodes) :]
        smooth = at_nodes - cones @ distances(stations, nodes, np.float32)

        polynomial = self._rows.weights[:, None] * self._columns.weights
        terms = smooth @ polynomial.reshape(len(nodes), -1)
        terms += cones @ to_cells
        return terms if stack.agree(terms[:, probes], at_probes) else None
