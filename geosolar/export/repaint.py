"""Many pictures of one map, for the cost of drawing its base once."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from PIL import Image

from geosolar.arrays import Array
from geosolar.export.basemap import LAND
from geosolar.export.style import INK

#: Pillow takes colours nearer than this, out of 255, for one another.
_TELL_APART = 9


class Repainter:
    """Holds the pixels of what lies under and over a map's `image`, on `axes`.

    `inside` marks the image's cells that have a value. All that changes from picture to picture
    must be blank or absent when this is made.
    """

    def __init__(self, axes: Any, image: Any, inside: Array):
        self._figure = axes.figure
        canvas = self._figure.canvas
        over = self._drawn_over(axes, image)
        canvas.draw()
        self._base = self._canvas().copy()

        cells = _cell_of_each_pixel(axes, image, inside.shape, self._base.shape[:2])
        #: The pixels that show a cell, counted along the rows, and those cells.
        self._shown = np.flatnonzero((cells >= 0) & inside.ravel()[cells])
        self._cells = cells[self._shown].astype(np.intp)
        #: Those of them that a line crosses, and that line's colour and opacity.
        lines = over.reshape(-1, 4)[self._shown]
        self._crossed = np.flatnonzero(lines[:, 3])
        self._lines = lines[self._crossed].astype(np.float32)
        self._parts: dict[Hashable, tuple[Array, Array]] = {}

    def _canvas(self) -> Array:
        """Rows × columns × RGBA."""
        return np.asarray(self._figure.canvas.get_renderer().buffer_rgba())

    def _drawn_over(self, axes: Any, image: Any) -> Array:
        self._figure.canvas.get_renderer().clear()
        above = [
            a for a in (*axes.collections, *axes.lines, *axes.texts) if a.zorder > image.zorder
        ]
        for artist in sorted(above, key=lambda artist: artist.zorder):
            self._figure.draw_artist(artist)
        return self._canvas().copy()

    def start(self, classes: Array, colours: Sequence[str]) -> None:
        """Begin a picture in which each cell has the colour that `classes` numbers."""
        painted = _bytes(colours).view(np.uint32).ravel()[classes.ravel()][self._cells]
        under = painted[self._crossed].view(np.uint8).reshape(-1, 4)
        opacity = self._lines[:, 3:] / 255
        under[:, :3] = np.rint(under[:, :3] * (1 - opacity) + self._lines[:, :3] * opacity)
        painted[self._crossed] = under.view(np.uint32).ravel()

        self._canvas()[:] = self._base
        self._canvas().view(np.uint32).ravel()[self._shown] = painted

    def add(self, artists: Sequence[Any]) -> None:
        for artist in artists:
            self._figure.draw_artist(artist)

    def add_once(self, key: Hashable, artists: Sequence[Any]) -> None:
        """As `add`, for artists beside the map. When a `key` comes again, its pixels are copied."""
        pixels = self._canvas().view(np.uint32).ravel()
        if key not in self._parts:
            before = pixels.copy()
            self.add(artists)
            changed = np.flatnonzero(pixels != before)
            self._parts[key] = changed, pixels[changed]
        changed, values = self._parts[key]
        pixels[changed] = values

    def finish(self) -> Array:
        """The picture, as rows × columns × RGBA."""
        return self._canvas().copy()


def with_palette(pixels: Array, colours: Sequence[str]) -> Image.Image:
    """A finished picture, in a palette of its layer's colours and their shades."""
    picture = Image.frombytes("RGB", pixels.shape[1::-1], pixels.data, "raw", "RGBX")
    return picture.quantize(palette=_palette(colours), dither=Image.Dither.NONE)


def _cell_of_each_pixel(
    axes: Any, image: Any, shape: tuple[int, ...], pixels: tuple[int, ...]
) -> Array:
    """For each pixel, counted along the rows, the image's cell under its centre, or −1."""
    west, east, south, north = image.get_extent()
    (left, bottom), (right, top) = axes.transData.transform([(west, south), (east, north)])
    down = (np.arange(pixels[0]) + 0.5 - (pixels[0] - top)) / (top - bottom)
    across = (np.arange(pixels[1]) + 0.5 - left) / (right - left)

    row, column = (down * shape[0]).astype(np.int32), (across * shape[1]).astype(np.int32)
    cells = row[:, None] * shape[1] + column
    on_image = ((down >= 0) & (down < 1))[:, None] & (across >= 0) & (across < 1)
    return np.where(on_image, cells, -1).ravel()


def _bytes(colours: Sequence[str]) -> Array:
    return np.asarray((to_rgba_array(colours) * 255).round().astype(np.uint8))


def _palette(colours: Sequence[str]) -> Image.Image:
    """The plain colours; greys, for text; and each colour darkened, for the edges of lines."""
    plain = _bytes(["white", LAND, *colours])[:, :3].astype(float)
    greys = np.linspace(0, 255, 30)[:, None].repeat(3, axis=1)
    ink, steps = _bytes([INK])[0, :3], np.linspace(0.12, 0.9, 7)[:, None, None]
    shades = np.vstack([greys, *(plain + steps * (ink - plain))])
    distinct = np.abs(shades[:, None] - plain).max(axis=2).min(axis=1) > _TELL_APART

    palette = Image.new("P", (1, 1))
    palette.putpalette(np.vstack([plain, shades[distinct]])[:256].astype(np.uint8).tobytes())
    return palette
