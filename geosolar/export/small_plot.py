"""A small plot from zero, in a few plain artists. A page of matplotlib's Axes takes seconds."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array
from geosolar.export.style import Look

#: In inches.
_TICK, _GAP = 0.05, 0.1


class SmallPlot:
    """`box` is its left, bottom, width and height in inches, and `ends` the greatest x and y."""

    def __init__(self, figure: Any, box: tuple[float, ...], ends: tuple[float, float], look: Look):
        self._figure, self._box, self._ends = figure, box, ends
        left, bottom, width, height = box
        lines = [[(left, bottom + height), (left, bottom), (left + width, bottom)]]
        for value in _ticks(ends[0]):
            x, _ = self._inches(value, 0)
            lines.append([(x, bottom), (x, bottom - _TICK)])
            self._text(x, bottom - _GAP, look.number(value), size=8, ha="center", va="top")
        for value in _ticks(ends[1]):
            _, y = self._inches(0, value)
            lines.append([(left, y), (left - _TICK, y)])
            self._text(left - _GAP, y, look.number(value), size=8, ha="right", va="center")
        axes = LineCollection(lines, colors="black", linewidths=0.8)
        axes.set_transform(figure.dpi_scale_trans)
        figure.add_artist(axes)

    def plot(self, x: Array, y: Array, **style: Any) -> None:
        """`style` is that of a matplotlib line."""
        inches = self._figure.dpi_scale_trans
        self._figure.add_artist(Line2D(*self._inches(x, y), transform=inches, **style))

    def set_title(self, title: str) -> None:
        left, bottom, _, height = self._box
        self._text(left, bottom + height + _GAP, title, size=7.5)

    def _inches(self, x: Any, y: Any) -> tuple[Any, Any]:
        left, bottom, width, height = self._box
        return left + width * x / self._ends[0], bottom + height * y / self._ends[1]

    def _text(self, x: float, y: float, text: str, **style: Any) -> None:
        self._figure.text(x, y, text, transform=self._figure.dpi_scale_trans, **style)


def _ticks(end: float) -> list[float]:
    ticks = np.round(MaxNLocator(3).tick_values(0, end), 10)
    return [float(tick) for tick in np.unique(ticks) if 0 <= tick <= end]
