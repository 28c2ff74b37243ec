"""A map's key, in a few plain artists. matplotlib's own takes longer to make than the map."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from geosolar.export import legends
from geosolar.export.legends import Legend
from geosolar.export.style import Look

#: In inches.
_WIDTH, _TICK, _GAP = 0.16, 0.05, 0.05


class ColourBar:
    """Stands at `left`, from `bottom` up by `height`, in inches. `size` is its font's."""

    def __init__(self, figure: Any, left: float, bottom: float, height: float, size: float):
        """`left`, `bottom` and `height` are in inches, and `size` is the font's in points."""
        self._figure, self._size = figure, size
        self._left, self._bottom, self._height = left, bottom, height
        #: Equal for bars that look the same.
        self.key: Any = None
        self.artists: list[Any] = []

    def show(self, layer: Mapping[str, Any], legend: Legend, look: Look) -> None:
        texts, title = _texts(legend, look), "" if legend.classed else _title(layer)
        key = tuple(legend.colours), tuple(texts), title
        if key == self.key:
            return
        for artist in self.artists:
            artist.remove()
        self.key, self.artists = key, []

        levels = self._bottom + np.linspace(0, self._height, len(legend.colours) + 1)
        self._add_boxes(levels, legend)
        if legend.classed:
            self._add_labels(texts, (levels[:-1] + levels[1:]) / 2, 0, self._size - 1)
        else:
            right = self._add_labels(texts, levels[1:-1], _TICK, self._size)
            middle = self._bottom + self._height / 2
            self._add_text(right + _GAP, middle, title, size=self._size + 1, rotation=90)

    def _add_boxes(self, levels: Any, legend: Legend) -> None:
        left, right = self._left, self._left + _WIDTH

        def box(low: float, high: float) -> list[tuple[float, float]]:
            return [(left, low), (right, low), (right, high), (left, high), (left, low)]

        ticks = [[(right, level), (right + _TICK, level)] for level in levels[1:-1]]
        lines = [box(levels[0], levels[-1]), *([] if legend.classed else ticks)]
        boxes = list(map(box, levels[:-1], levels[1:]))
        for collection in (
            PolyCollection(boxes, facecolors=legend.colours, linewidths=0, antialiaseds=False),
            LineCollection(lines, colors="black", linewidths=0.8, capstyle="projecting"),
        ):
            collection.set_transform(self._figure.dpi_scale_trans)
            self.artists.append(self._figure.add_artist(collection))

    def _add_labels(self, texts: list[str], levels: Any, tick: float, size: float) -> float:
        """Returns where the longest one ends."""
        left = self._left + _WIDTH + tick + _GAP
        labels = [self._add_text(left, y, t, size=size) for t, y in zip(texts, levels, strict=True)]
        longest = max(labels, key=lambda label: len(label.get_text()), default=None)
        return float(longest.get_window_extent().x1 / self._figure.dpi) if longest else left

    def _add_text(self, x: float, y: float, text: str, **style: Any) -> Any:
        inches = self._figure.dpi_scale_trans
        self.artists.append(self._figure.text(x, y, text, transform=inches, va="center", **style))
        return self.artists[-1]


def _texts(legend: Legend, look: Look) -> list[str]:
    if legend.classed:
        return [label.replace(" (", "\n(") for label in legend.labels(look)]
    decimals = max(len(f"{edge:.8f}".rstrip("0").split(".")[1]) for edge in legend.edges)
    return [look.number(edge, f".{decimals}f") for edge in legend.edges]


def _title(layer: Mapping[str, Any]) -> str:
    symbol, unit = legends.symbol(layer), legends.unit(layer)
    return f"{symbol} ({unit})" if symbol and unit else symbol or unit
