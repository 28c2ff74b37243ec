"""Plots of the kriging itself: the variograms, and withheld against fitted coefficients."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import blocks
from geosolar.atlas.layer_groups import LayerGroup
from geosolar.atlas.surfaces import Surfaces
from geosolar.export.style import BLUE, INK, ORANGE, Look
from geosolar.spatial.station_set import withheld
from geosolar.spatial.variogram import empirical

_PER_PAGE, _COLUMNS = 32, 4
_WIDTH, _HEIGHT = 2.55, 1.9  # of a panel, in inches


def write_diagnostics(folder: Path, surfaces: Surfaces, look: Look) -> None:
    # Columns of one group share a variogram's shape, so the first stands for the monthly means.
    shown = [
        (t, i) for t in surfaces.groups for i in range(len(t.names) if t.is_coefficients else 1)
    ]
    labels = look("Variograms"), look("Distance (km)"), look("Semivariance")
    for axes, (group, column) in _panels(folder / "variograms", shown, labels, look):
        km, observed = empirical(
            group.network.sites.places, group.values[:, column], _trend(surfaces, group)
        )
        line = np.linspace(0, km.max(initial=1.0), 100)
        axes.plot(km, observed, "o", color=BLUE, markersize=2.5)
        axes.plot(line, group.variogram.semivariance(line, column), color=ORANGE, linewidth=1)
        axes.set(xlim=(0, None), ylim=(0, None))
        note = "transformed" if group.is_transformed else ""
        note = "no spatial structure" if group.variogram.nugget >= 1 else note
        axes.set_title(f"{group.names[column]}\n{look(note)}".strip(), size=7.5, loc="left", y=1)

    groups = [group for group in surfaces.groups if group.is_coefficients]
    predicted = {
        id(t): withheld(
            t.network.sites, t.values, _trend(surfaces, t), t.variogram, t.network.noise, None
        )
        for t in groups
    }
    labels = (
        look("Withheld against fitted values"),
        look("Fitted at the station"),
        look("Kriged with the station withheld"),
    )
    shown = [(group, i) for group in groups for i in range(len(group.names))]
    for axes, (group, column) in _panels(folder / "withheld", shown, labels, look):
        x, y = (
            np.clip(group.backward(v), *group.bounds)[:, column]
            for v in (group.values, predicted[id(group)])
        )
        axes.plot(x, y, ".", color=BLUE, markersize=4, markeredgewidth=0, alpha=0.7)
        ends = [min(x.min(), y.min()), max(x.max(), y.max())]
        axes.plot(ends, ends, color=INK, linewidth=0.7)
        if ends[0] > 0 and ends[1] > 50 * ends[0]:
            axes.set(xscale="log", yscale="log")
            look.plain(axes)
        axes.set_title(group.names[column], size=8, loc="left", y=1)


def _trend(surfaces: Surfaces, group: LayerGroup) -> Any:
    return group.network.trend[:, : 1 if surfaces.classic else None]


def _panels(
    stem: Path, items: Sequence[Any], labels: tuple[str, str, str], look: Look
) -> Iterator[tuple[Any, Any]]:
    """Axes for each item, on as many pages as it takes. Each page is saved when it is full."""
    for number, page in enumerate(blocks(len(items), _PER_PAGE), 1):
        columns = min(page.stop - page.start, _COLUMNS)
        rows = -(-(page.stop - page.start) // columns)
        tall = _HEIGHT if rows > 1 else 2.7
        width, height = round(max(columns * _WIDTH + 0.5, 3.6), 1), round(rows * tall + 0.7, 1)
        figure = look.figure(width, height, layout="none")
        for index, item in enumerate(items[page]):
            left, bottom = (
                1.05 + index % columns * _WIDTH,
                0.62 + (rows - 1 - index // columns) * tall,
            )
            axes = figure.add_axes(
                (left / width, bottom / height, (_WIDTH - 0.8) / width, (tall - 0.68) / height)
            )
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(3))
            look.plain(axes)
            yield axes, item
        figure.text(0.5, 1 - 0.25 / height, labels[0], ha="center", size=10, weight="bold")
        figure.text(0.5, 0.12 / height, labels[1], ha="center", size=9)
        figure.text(0.12 / width, 0.5, labels[2], va="center", rotation=90, size=9)
        look.save(figure, stem if number == 1 else stem.with_name(f"{stem.name}_{number}"), dpi=150)
