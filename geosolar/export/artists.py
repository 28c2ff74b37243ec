"""The parts of a map that change with its layer: bands, stations, caption and colour bar."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, NoNorm
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import offset_copy

from geosolar.export.bands import Bands
from geosolar.export.furniture import TICK, TICK_GAP
from geosolar.export.lettering import LEADING, Caption, Font
from geosolar.export.map_parts import REGION, Basemap, MapLayer
from geosolar.export.placing import Furniture
from geosolar.export.style import INK, literal

#: In points: between a frame and its caption, and between it and its colour bar.
CAPTION_GAP, _BAR_GAP = 3.0, 5.0
#: A colour bar is as tall as its frame, up to this many points.
_TALLEST_BAR = 230.0


class LayerArtists:
    """The bands and the stations of a map, which can `show` one layer after another."""

    def __init__(self, axes: Axes, basemap: Basemap, furniture: Furniture):
        earlier = set(axes.get_children())
        self._basemap, self._frame_area = basemap, furniture.width * furniture.height
        self.cells = Bands(axes, basemap.extent)
        axes.add_image(self.cells)

        weight = min(max(furniture.width / 300, 0.6), 1)
        borders = LineCollection(basemap.inner_borders, colors=INK, linewidths=0.35 * weight)
        axes.add_collection(borders, autolim=False)
        rings = Path.make_compound_path(*(Path(ring, closed=True) for ring in basemap.rim))
        if basemap.outline:
            outline = PathPatch(rings, fill=False, edgecolor=INK, linewidth=0.6 * weight, zorder=3)
            outline.set(joinstyle="round", snap=False)
            axes.add_artist(outline)
            self.cells.set_clip_path(rings, axes.transData)

        # A dark ring within a white one shows on any colour.
        self.halos = axes.scatter([], [], c="white", linewidths=0, zorder=4, snap=False)
        self.dots = axes.scatter([], [], edgecolors=INK, zorder=5, snap=False)
        _draw_own(axes, basemap, weight, rings)
        added = [artist for artist in axes.get_children() if artist not in earlier]
        #: From the lowest to the uppermost.
        self.all = sorted(added, key=lambda artist: artist.get_zorder())

    def show(self, layer: MapLayer) -> None:
        self.cells.show(layer)
        basemap, stations = self._basemap, layer.stations
        is_shown: Any = np.isfinite(stations).all(axis=1)
        is_shown[is_shown] = basemap.look_up(basemap.ground, *stations[is_shown].T) == REGION

        own = layer.station_values
        colours: Any = "white" if own is None else layer.colours_of(own[is_shown]) / 255
        # In points. Together the dots cover about a fiftieth of the frame.
        across = float(
            np.clip(0.17 * math.sqrt(self._frame_area / max(is_shown.sum(), 1)), 1.6, 4.6)
        )
        ring = 0.11 * across
        # With one size for all, matplotlib would move each to a whole pixel, off its ring's centre.
        each = np.full(is_shown.sum(), across)
        self.halos.set(offsets=stations[is_shown], sizes=(each + 3.2 * ring) ** 2)
        self.dots.set(offsets=stations[is_shown], sizes=each**2, facecolor=colours, lw=ring)


def _draw_own(axes: Axes, basemap: Basemap, weight: float, rim: Path) -> None:
    """The user's outlines and points, in black on a white edge.

    The outlines end at the `rim`, beyond which stand the names and the furniture.
    """
    if basemap.own_outlines:
        # Many outlines, such as a state's municipalities, must not bury the layer.
        width = weight * (0.9 if len(basemap.own_outlines) <= 20 else 0.3)
        for colour, wider in (("white", 2.0), ("black", 1.0)):
            lines = LineCollection(basemap.own_outlines, colors=colour, linewidths=wider * width)
            lines.set_zorder(3.5)  # under the stations
            axes.add_collection(lines, autolim=False)
            lines.set_clip_path(rim, axes.transData)
    if len(basemap.own_points):
        x, y = np.vstack(basemap.own_points).T
        area = weight * (36 if len(x) <= 50 else 12)
        axes.scatter(x, y, area, "black", marker="^", edgecolors="white", linewidths=0.5, zorder=7)


class CaptionArtists:
    """The lines over a frame, no wider than `width` points. The heading is the Axes' title."""

    def __init__(self, axes: Axes, size: float, width: float, align: Any):
        self._axes, self._size, self._width = axes, size, width
        x = {"left": 0, "center": 0.5}[align]
        heading = axes.set_title("", loc=align, y=1)
        self.texts = [heading, *(axes.text(x, 1, "", ha=align) for _ in range(2))]

    def show(self, caption: Caption) -> None:
        axes, above = self._axes, CAPTION_GAP
        lines = caption.lines(self._size, self._width)
        for artist, (text, font) in reversed(list(zip(self.texts, lines, strict=True))):
            baseline = above + 0.25 * font.size
            raised = offset_copy(axes.transAxes, axes.figure, y=baseline, units="points")  # type: ignore[arg-type]
            artist.set(transform=raised, va="baseline", **font.on(text))
            above += font.height(text)


class ColourBar:
    """A layer's classes, to the right of a frame.

    It is centred on `tall` points of the page, down from the frame's top.
    """

    def __init__(self, axes: Axes, furniture: Furniture, tall: float):
        self._size = furniture.size
        self._height = min(tall, _TALLEST_BAR)
        bounds = (
            1 + _BAR_GAP / furniture.width,
            1 - (tall + self._height) / 2 / furniture.height,
            self._size / furniture.width,
            self._height / furniture.height,
        )
        self.ax = axes.inset_axes(bounds)
        self._bar = axes.figure.colorbar(_class_numbers(["white"] * 2), cax=self.ax)
        self._bar.outline.set_linewidth(0.5)
        self.ax.xaxis.set_visible(False)
        self.ax.set_title("", y=1)
        self._shown: MapLayer | None = None

    @staticmethod
    def room_for(layer: MapLayer, size: float) -> float:
        """The width in points, from the frame, of a bar with its labels and title."""
        labels = max(map(Font(size).width, layer.bar_labels), default=0)
        title = LEADING * size + 2 if layer.bar_title else 0
        return _BAR_GAP + size + TICK + TICK_GAP + labels + title

    def show(self, layer: MapLayer) -> None:
        if self._shown and layer.has_scale_of(self._shown):
            return
        self._shown = layer
        size, labels = self._size, layer.bar_labels
        self._bar.update_normal(_class_numbers(layer.colours))
        class_height = self._height / len(layer.colours)
        are_names = len(labels) == len(layer.colours)
        if class_height < 2.7 * size:  # no room for a second line
            labels = [label.split("\n")[0] for label in labels]

        ticks = np.arange(len(labels)) + (0 if are_names else 0.5)
        every = math.ceil(1.1 * size / class_height)
        first = (len(labels) - 1) % every // 2
        length = 0 if are_names else TICK
        pad = TICK + TICK_GAP - length
        self.ax.yaxis.set_tick_params(length=length, pad=pad, width=0.5, labelsize=size, colors=INK)
        self._bar.set_ticks(ticks[first::every].tolist(), labels=labels[first::every])

        self._bar.set_label(literal(layer.bar_title), size=size, color=INK)
        # In points from the bar, which a user's layout may yet widen.
        beyond_labels = self.room_for(layer, size) - _BAR_GAP - size - LEADING * size
        beside = offset_copy(self.ax.transAxes, self.ax.figure, x=beyond_labels, units="points")  # type: ignore[arg-type]
        self.ax.yaxis.set_label_coords(1, 0.5, beside)


def _class_numbers(colours: Sequence[str]) -> ScalarMappable:
    """For a colour bar on which class number n reaches from n − 0.5 to n + 0.5."""
    return ScalarMappable(NoNorm(), ListedColormap(colours))
