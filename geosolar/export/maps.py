"""Drawing a layer on an Axes, a figure of each layer, and a sheet of several.

All is drawn from plain arrays and text. So a worker process needs to import only matplotlib.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, NoNorm, to_rgba_array
from matplotlib.patheffects import withStroke

from geosolar.arrays import Array
from geosolar.export.style import GREY, INK, QUICK_TEXT, Look, axes_at, literal

LAND = "#e6e6e6"
#: In inches.
_BAR_WIDTH, _BAR_GAP, _SHORTEST_BAR = 0.16, 0.12, 2.2


@dataclass
class Basemap:
    """What the maps of one grid share. Coordinates are in the grid's CRS."""

    #: Left, right, bottom and top: of the cells, and of the frame around them.
    extent: tuple[float, float, float, float]
    limits: tuple[float, float, float, float]
    #: The length on paper of a unit of y, over that of a unit of x.
    aspect: float
    #: Lines, each as points × 2.
    countries: list[Array]
    states: list[Array]
    graticule: list[Array]
    #: The label of each meridian and parallel, by where it meets the frame.
    meridians: dict[float, str]
    parallels: dict[float, str]
    #: The scale bar's length in units of x, and its label.
    scale_bar: tuple[float, str]

    def size_within(self, widest: float, tallest: float) -> tuple[float, float]:
        """The width and height of the largest frame that fits."""
        left, right, bottom, top = self.limits
        height_over_width = self.aspect * (top - bottom) / (right - left)
        width = min(widest, tallest / height_over_width)
        return width, width * height_over_width


@dataclass
class MapLayer:
    """One layer, ready to draw."""

    #: Rows × columns, north first, with NaN outside the region.
    values: Array
    #: The classes' colours, and the edges between them.
    colours: list[str]
    edges: list[float]
    #: The colour bar's title, and a label for each edge or else for each class.
    bar_title: str
    bar_labels: list[str]
    heading: str
    detail: str
    #: Stations × (x, y), and each one's own value if they have any.
    stations: Array
    station_values: Array | None

    def colours_of(self, values: Array) -> Array:
        """The RGBA bytes of each value's class. NaN is transparent."""
        palette = (255 * to_rgba_array([*self.colours, "none"])).round().astype(np.uint8)
        classes = np.where(np.isnan(values), -1, np.digitize(values, self.edges))
        return palette.take(classes, axis=0)


class MapArtists:
    """The cells, stations, titles and colour bar of a map, which can `show` another layer.

    `size` is the font's, in points.
    """

    def __init__(self, axes: Axes, basemap: Basemap, size: float):
        self._size = size
        inches = axes.bbox.transformed(axes.figure.dpi_scale_trans.inverted())
        self._width, height = inches.width, inches.height
        blank = np.zeros((1, 1, 4))
        self.cells = axes.imshow(
            blank, extent=basemap.extent, aspect=basemap.aspect, interpolation="none", zorder=1
        )
        self.dots = axes.scatter([], [], edgecolors=INK, linewidths=0.3, zorder=5)

        corner: Any = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        self.heading = axes.annotate("", xytext=(0, 6), size=size + 3, weight="bold", **corner)
        self.detail = axes.annotate("", xytext=(0, 5), size=size + 1, **corner)

        tall = min(max(0.7, _SHORTEST_BAR / height), 1)
        beside = 1 + _BAR_GAP / self._width, (1 - tall) / 2, _BAR_WIDTH / self._width, tall
        self.bar = axes.figure.colorbar(_class_numbers(["white"] * 2), cax=axes.inset_axes(beside))

    def show(self, layer: MapLayer) -> None:
        self.cells.set_data(layer.colours_of(layer.values))
        self.heading.set_text(literal(layer.heading))
        self.heading.set_y(2 * self._size + 2 if layer.detail else 6)
        self.detail.set_text(literal(layer.detail))
        self._show_stations(layer)
        self._show_bar(layer)

    def _show_stations(self, layer: MapLayer) -> None:
        own = layer.station_values
        colours: Any = "white" if own is None else layer.colours_of(own) / 255
        area = np.clip(5000 / max(len(layer.stations), 1), 2, 26) * (self._width / 5) ** 1.3
        self.dots.set(offsets=layer.stations, facecolor=colours, sizes=[area])

    def _show_bar(self, layer: MapLayer) -> None:
        self.bar.update_normal(_class_numbers(layer.colours))
        self.bar.set_label(layer.bar_title, size=self._size + 1)
        ticks = np.arange(len(layer.bar_labels), dtype=float)
        if len(layer.bar_labels) == len(layer.colours):
            self.bar.ax.tick_params(length=0, labelsize=self._size - 1)
        else:
            self.bar.ax.tick_params(length=3.5, labelsize=self._size)
            ticks += 0.5
        self.bar.set_ticks(ticks.tolist(), labels=layer.bar_labels)


def _class_numbers(colours: Sequence[str]) -> ScalarMappable:
    """For a colour bar on which class number n reaches from n − 0.5 to n + 0.5."""
    return ScalarMappable(NoNorm(), ListedColormap(colours))


def draw_layer(axes: Axes, layer: MapLayer, basemap: Basemap, size: float = 8) -> MapArtists:
    """Draw a layer's whole map on `axes`, with its colour bar beside it. `size` is in points."""
    _draw_basemap(axes, basemap, size)
    artists = MapArtists(axes, basemap, size)
    artists.show(layer)
    return artists


def _draw_basemap(axes: Axes, basemap: Basemap, size: float) -> None:
    left, right, bottom, top = basemap.limits
    axes.set_xticks(list(basemap.meridians), basemap.meridians.values(), fontsize=size)
    axes.set_yticks(list(basemap.parallels), basemap.parallels.values(), fontsize=size)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect=basemap.aspect, autoscale_on=False)
    axes.apply_aspect()

    dashed: Any = {"colors": "#777777", "linewidths": 0.3, "linestyles": (0, (4, 4))}
    for collection in (
        PolyCollection(basemap.countries, facecolors=LAND, zorder=0),
        LineCollection(basemap.graticule, zorder=2, **dashed),
        LineCollection(basemap.states, colors=INK, linewidths=0.35, zorder=3),
        LineCollection(basemap.countries, colors=INK, linewidths=0.5, zorder=3),
    ):
        axes.add_collection(collection, autolim=False)

    length, label = basemap.scale_bar
    x, y = left + 0.04 * (right - left), bottom + 0.028 * (top - bottom)
    axes.plot([x, x + length], [y, y], color=INK, linewidth=1.4, marker="|", markersize=5, zorder=6)
    axes.annotate(
        label,
        (x + length, y),
        (4, 0),
        textcoords="offset points",
        va="center",
        fontsize=size,
        zorder=6,
        path_effects=[withStroke(linewidth=2, foreground="white")],
    )


@rc_context(QUICK_TEXT)
def write_maps(
    folder: Path, layers: Mapping[str, MapLayer], basemap: Basemap, sources: str, look: Look
) -> None:
    """A figure of each of `layers`, under its name. One figure is redrawn, which is quicker."""
    width, height = basemap.size_within(5.0, 5.6)
    figure = look.figure(round(max(width, 3.6) + 1.9, 1), round(height + 1.2, 1), layout="none")
    axes = axes_at(figure, 0.65, 0.58, width, height)
    credit = figure.text(0.65, 0.1, "", size=7, color=GREY, transform=figure.dpi_scale_trans)

    artists = None
    for name, layer in layers.items():
        if artists is None:
            artists = draw_layer(axes, layer, basemap)
        else:
            artists.show(layer)
        has_own = layer.station_values is not None
        dots = look("Dots: each station's own value" if has_own else "Dots: stations")
        credit.set_text(f"{dots}. {sources}")
        look.save(figure, folder / name, exact=[LAND, *layer.colours])


@rc_context(QUICK_TEXT)
def write_sheet(
    stem: Path, layers: Sequence[MapLayer], basemap: Basemap, sources: str, look: Look
) -> None:
    """Several layers on one page, in two columns."""
    width, height = basemap.size_within(2.7, 2.9)
    across, down = max(width, 2.2) + 1.5, height + 0.8  # inches from one map to the next
    rows = math.ceil(len(layers) / 2)
    figure = look.figure(round(2 * across + 0.1, 1), round(rows * down + 0.3, 1), layout="none")
    for index, layer in enumerate(layers):
        row, column = divmod(index, 2)
        left, bottom = 0.5 + column * across, 0.55 + (rows - 1 - row) * down
        draw_layer(axes_at(figure, left, bottom, width, height), layer, basemap, size=6.5)

    dots = look("Dots: each station's own value")
    inches = figure.dpi_scale_trans
    figure.text(0.5, 0.08, f"{dots}. {sources}", size=7, color=GREY, transform=inches)
    look.save(figure, stem)
