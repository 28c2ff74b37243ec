"""Plots of the kriging itself: the variograms, and withheld against fitted coefficients."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array, blocks
from geosolar.atlas.surfaces import KrigedGroup, Surfaces
from geosolar.export.style import BLUE, INK, ORANGE, Look
from geosolar.spatial.station_set import withheld
from geosolar.spatial.variogram import empirical

_PANELS_PER_PAGE = 32
_PANELS_PER_ROW = 4
_PANEL_WIDTH, _PANEL_HEIGHT = 2.55, 1.9  # inches


def write_diagnostics(folder: Path, surfaces: Surfaces, look: Look) -> None:
    """Write the figures `variograms` and `withheld`, each on as many pages as it takes."""
    _write_variograms(folder / "variograms", surfaces, look)
    _write_withheld(folder / "withheld", surfaces, look)


def _write_variograms(stem: Path, surfaces: Surfaces, look: Look) -> None:
    # Columns of one group share a variogram's shape, so the first stands for the monthly means.
    shown = []
    for group in surfaces.groups:
        columns = len(group.names) if group.is_coefficients else 1
        shown += [(group, column) for column in range(columns)]

    labels = look("Variograms"), look("Distance (km)"), look("Semivariance")
    for axes, (group, column) in _panels(stem, shown, labels, look):
        places = group.stations.sites.places
        km, observed = empirical(places, group.values[:, column], _trend(surfaces, group))
        axes.plot(km, observed, "o", color=BLUE, markersize=2.5)

        curve_km = np.linspace(0, km.max(initial=1.0), 100)
        fitted = group.variogram.semivariance(curve_km, column)
        axes.plot(curve_km, fitted, color=ORANGE, linewidth=1)
        axes.set(xlim=(0, None), ylim=(0, None))

        title = group.names[column]
        if group.variogram.nugget >= 1:
            title += "\n" + look("no spatial structure")
        elif group.layers.is_transformed:
            title += "\n" + look("transformed")
        axes.set_title(title, size=7.5, loc="left", y=1)


def _write_withheld(stem: Path, surfaces: Surfaces, look: Look) -> None:
    shown = []
    for group in surfaces.groups:
        if group.is_coefficients:
            fitted, kriged = _fitted_and_withheld(surfaces, group)
            shown += list(zip(group.names, fitted.T, kriged.T, strict=True))

    labels = (
        look("Withheld against fitted values"),
        look("Fitted at the station"),
        look("Kriged with the station withheld"),
    )
    for axes, (name, fitted, kriged) in _panels(stem, shown, labels, look):
        axes.plot(fitted, kriged, ".", color=BLUE, markersize=4, markeredgewidth=0, alpha=0.7)

        low = min(fitted.min(), kriged.min())
        high = max(fitted.max(), kriged.max())
        axes.plot([low, high], [low, high], color=INK, linewidth=0.7)
        if low > 0 and high > 50 * low:
            axes.set(xscale="log", yscale="log")
            look.plain(axes)
        axes.set_title(name, size=8, loc="left", y=1)


def _fitted_and_withheld(surfaces: Surfaces, group: KrigedGroup) -> tuple[Array, Array]:
    """Stations × coefficients, in their own units: as fitted, and as kriged from the others."""
    stations, layers = group.stations, group.layers
    trend = _trend(surfaces, group)
    kriged = withheld(stations.sites, group.values, trend, group.variogram, stations.noise, None)
    return (
        np.clip(layers.from_kriging_space(group.values), *layers.bounds),
        np.clip(layers.from_kriging_space(kriged), *layers.bounds),
    )


def _trend(surfaces: Surfaces, group: KrigedGroup) -> Array:
    """The drift terms that the map used. The papers' method has only the first, the constant."""
    trend = group.stations.trend
    return trend[:, :1] if surfaces.classic else trend


def _panels(
    stem: Path, items: Sequence[Any], labels: tuple[str, str, str], look: Look
) -> Iterator[tuple[Any, Any]]:
    """Axes for each item, on as many pages as it takes. Each page is saved when it is full.

    `labels` are the page's title, x label and y label. Lengths are in inches.
    """
    title, x_label, y_label = labels
    for number, page in enumerate(blocks(len(items), _PANELS_PER_PAGE), 1):
        on_page = items[page]
        columns = min(len(on_page), _PANELS_PER_ROW)
        rows = math.ceil(len(on_page) / columns)
        panel_height = _PANEL_HEIGHT if rows > 1 else 2.7
        width = round(max(columns * _PANEL_WIDTH + 0.5, 3.6), 1)
        height = round(rows * panel_height + 0.7, 1)
        figure = look.figure(width, height, layout="none")

        axes_size = (_PANEL_WIDTH - 0.8) / width, (panel_height - 0.68) / height
        for index, item in enumerate(on_page):
            row, column = divmod(index, columns)
            left = 1.05 + column * _PANEL_WIDTH
            bottom = 0.62 + (rows - 1 - row) * panel_height
            axes = figure.add_axes((left / width, bottom / height, *axes_size))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(3))
            look.plain(axes)
            yield axes, item

        figure.text(0.5, 1 - 0.25 / height, title, ha="center", size=10, weight="bold")
        figure.text(0.5, 0.12 / height, x_label, ha="center", size=9)
        figure.text(0.12 / width, 0.5, y_label, va="center", rotation=90, size=9)
        page_stem = stem if number == 1 else stem.with_name(f"{stem.name}_{number}")
        look.save(figure, page_stem, dpi=150)
