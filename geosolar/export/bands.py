"""A layer as smooth bands: bilinear between the cells' centres, and only then put in classes.

Each centre keeps its own value, and no value appears that does not lie between its neighbours'.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.transforms import Bbox, IdentityTransform

from geosolar.arrays import Array
from geosolar.export.map_parts import Box, MapLayer


class Bands(AxesImage):
    """An image that works out each pixel's class at whatever size it is drawn.

    `imshow` would fade the cells beside those with no value, and it blurs the outline.
    """

    def __init__(self, axes: Axes, extent: Box):
        super().__init__(axes, extent=extent, origin="upper", interpolation="bilinear", zorder=1)

    def show(self, layer: MapLayer) -> None:
        self._layer = layer
        self.set_data(layer.values)  # for the value under a window's pointer

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        """RGBA bytes, with the lowest row first, and the place of their corner on the page."""
        assert self.axes is not None
        west, east, south, north = self.get_extent()
        (left, top), (right, bottom) = self.axes.transData.transform([(west, north), (east, south)])
        seen = Bbox.intersection(Bbox([[left, bottom], [right, top]]), self.axes.bbox)
        if seen is None:
            return None, 0, 0, None

        x, y = (
            np.arange(np.floor(start * magnification), np.ceil(end * magnification))
            for start, end in (seen.intervalx, seen.intervaly)
        )
        if not len(x) or not len(y):
            return None, 0, 0, None
        across = ((x + 0.5) / magnification - left) / (right - left)
        down = ((y + 0.5) / magnification - top) / (bottom - top)
        pixels = self._layer.colours_of(interpolated(self._layer.values, down, across))
        return pixels, x[0] / magnification, y[0] / magnification, IdentityTransform()


def interpolated(values: Array, down: Array, across: Array) -> Array:
    """Values at shares of the grid's height and width. NaN within a cell that has none.

    >>> row = np.array([[1.0, 3.0, np.nan, 7.0]])
    >>> interpolated(row, np.array([0.5]), np.array([1, 2, 3, 5, 7]) / 8).tolist()
    [[1.0, 2.0, 3.0, nan, 7.0]]
    """
    height, width = values.shape
    above, below, southwards, rows = _between_centres(down, height)
    before, after, eastwards, columns = _between_centres(across, width)
    extended = _extended(values).astype(np.float32)

    along_rows = _blended(extended, before, after, eastwards, axis=1)
    result = _blended(along_rows, above, below, southwards[:, None], axis=0)

    result[np.isnan(values).take(columns, axis=1)[rows]] = np.nan
    return result


def _between_centres(shares: Array, count: int) -> tuple[Array, Array, Array, Array]:
    """For places along `count` cells: the centres on each side, the second's weight, the cell."""
    position = np.clip(shares * count - 0.5, 0, count - 1)
    first = position.astype(int)
    second = np.minimum(first + 1, count - 1)
    return first, second, (position - first).astype(np.float32), (position + 0.5).astype(int)


def _blended(values: Array, first: Array, second: Array, weight: Array, axis: int) -> Array:
    """first + weight × (second − first), along an axis, in place since the arrays are large."""
    start, result = values.take(first, axis), values.take(second, axis)
    result -= start
    result *= weight
    result += start
    return result


def _extended(values: Array) -> Array:
    """With each empty cell given the mean of the cells around it, so that bands reach the rim."""
    is_known = np.isfinite(values)
    # In double precision, or the mean of equal values could cross the edge that they lie on.
    total = _sums_of_nine(np.where(is_known, values, 0).astype(float))
    count = _sums_of_nine(is_known.astype(np.float32))
    return np.where(is_known, values, total / np.maximum(count, 1))


def _sums_of_nine(values: Array) -> Array:
    padded = np.pad(values, 1)
    of_three = padded[:-2] + padded[1:-1] + padded[2:]
    return of_three[:, :-2] + of_three[:, 1:-1] + of_three[:, 2:]
