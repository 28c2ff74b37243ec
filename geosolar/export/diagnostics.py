"""Plots of the kriging itself: the variograms, and withheld against fitted coefficients."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array, blocks
from geosolar.atlas.surfaces import KrigedGroup, Surfaces
from geosolar.export.style import BLUE, INK, ORANGE, QUICK_TEXT, Look, axes_at, fix_label_places
from geosolar.seasons import ANNUAL
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.patches import DENSE_LIMIT
from geosolar.spatial.station_set import withheld
from geosolar.spatial.variogram import Variogram, empirical

_PANELS_PER_PAGE = 32
_PANELS_PER_ROW = 4
_PANEL_WIDTH, _PANEL_HEIGHT = 2.55, 1.9  # inches


@dataclass
class _VariogramPlot:
    title: str
    #: Distances in km with their semivariances: as observed, and along the fitted curve.
    points: tuple[Array, Array]
    curve: tuple[Array, Array]


@rc_context(QUICK_TEXT)
def write_diagnostics(folder: Path, surfaces: Surfaces, look: Look) -> None:
    """Write the figures `variograms` and `withheld`, each on as many pages as it takes."""
    # One a group, since its columns share a variogram's shape.
    variograms = [_variogram_plot(group, surfaces.classic, look) for group in surfaces.groups]
    _write_variograms(folder / "variograms", variograms, look)

    coefficients: list[tuple[str, Array, Array]] = []
    for group in surfaces.groups:
        if group.is_coefficients:
            fitted, kriged = _fitted_and_withheld(group)
            coefficients += zip(group.names, fitted.T, kriged.T, strict=True)
    _write_withheld(folder / "withheld", coefficients, look)


def _variogram_plot(group: KrigedGroup, classic: bool, look: Look) -> _VariogramPlot:
    values, variogram, title = group.values[:, 0], group.variogram, group.names[0]
    if group.fields:
        values, variogram = group.fields.levels, group.fields.level_variogram
        title = f"{title.split('_')[0]} {look('curve')} (Rs/Ra)"
        title += "" if group.layers.season == ANNUAL else f", {group.layers.season}"
    elif group.layers.is_transformed:
        title = f"ln {title}"

    km, observed = empirical(group.stations.sites.places, _without_drift(group, values, variogram))
    curve_km = np.linspace(0, km.max(initial=1.0), 100)
    fitted = variogram.semivariance(curve_km)
    if not classic:  # short records have more than the variogram's own nugget
        fitted += variogram.sill[0, 0] * variogram.nugget * (np.median(group.stations.noise) - 1)

    note = f"{look(variogram.family.name)}, {variogram.range_km:.0f} km"
    if not group.has_structure:
        note = look("no spatial structure")
    return _VariogramPlot(f"{title}\n{note}", (km, observed), (curve_km, fitted))


def _write_variograms(stem: Path, variograms: list[_VariogramPlot], look: Look) -> None:
    labels = look("Variograms"), look("Distance (km)"), look("Semivariance")
    farthest_km = max((variogram.curve[0].max() for variogram in variograms), default=1)
    for axes, variogram in _panels(stem, variograms, labels, look, share_x=True):
        _, semivariance = np.hstack([variogram.points, variogram.curve])
        axes.set(xlim=(0, 1.05 * farthest_km), ylim=(0, 1.15 * semivariance.max() or 1))
        axes.plot(*variogram.points, "o", color=BLUE, markersize=2.5)
        axes.plot(*variogram.curve, color=ORANGE, linewidth=1)
        axes.set_title(variogram.title, size=7.5, loc="left", y=1)


def _without_drift(group: KrigedGroup, values: Array, variogram: Variogram) -> Array:
    """Each station's value less the fitted trend, which leaves what the variogram describes."""
    if variogram.drift is None:  # the papers' method has none
        return values
    if isinstance(group.system, Kriging) and not group.fields:
        return np.asarray(values - group.stations.trend @ group.system.drift[:, 0])
    stations, rows = group.stations, slice(None, None, -(-len(values) // DENSE_LIMIT))
    places, trend, noise = stations.sites.places[rows], stations.trend[rows], stations.noise[rows]
    slopes = Kriging(places, values[rows, None], trend, variogram, noise).drift[:, 0]
    return np.asarray(values - stations.trend @ slopes)


def _write_withheld(stem: Path, shown: list[tuple[str, Array, Array]], look: Look) -> None:
    """A panel for each of `shown`: a name, and the stations' fitted and kriged values."""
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


def _fitted_and_withheld(group: KrigedGroup) -> tuple[Array, Array]:
    """Stations × coefficients, in their own units: as fitted, and as kriged from the others."""
    stations, layers = group.stations, group.layers
    if group.fields:
        kriged = group.fields.each_left_out()
    else:
        constant = stations.trend[:, :1]
        ones = constant[:, 0]
        kriged = withheld(stations.sites, group.values, constant, group.variogram, ones, None)
    return (
        np.clip(layers.from_kriging_space(group.values), *layers.bounds),
        np.clip(layers.from_kriging_space(kriged), *layers.bounds),
    )


def _panels(
    stem: Path,
    items: Sequence[Any],
    labels: tuple[str, str, str],
    look: Look,
    share_x: bool = False,
) -> Iterator[tuple[Axes, Any]]:
    """An Axes for each item. Each page is saved when it is full.

    `labels` are the page's title, x label and y label. With `share_x`, only the lowest panels
    have an x axis, since ticks take most of the time. Lengths are in inches.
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

        for index, item in enumerate(on_page):
            row, column = divmod(index, columns)
            left = 1.05 + column * _PANEL_WIDTH
            bottom = 0.62 + (rows - 1 - row) * panel_height
            axes = axes_at(figure, left, bottom, _PANEL_WIDTH - 0.8, panel_height - 0.68)
            axes.xaxis.set_major_locator(MaxNLocator(3))
            axes.yaxis.set_major_locator(MaxNLocator(3))
            look.plain(axes)
            fix_label_places(axes)
            axes.xaxis.set_visible(not share_x or index + columns >= len(on_page))
            yield axes, item

        figure.text(0.5, 1 - 0.25 / height, title, ha="center", size=10, weight="bold")
        figure.text(0.5, 0.12 / height, x_label, ha="center", size=9)
        figure.text(0.12 / width, 0.5, y_label, va="center", rotation=90, size=9)
        page_stem = stem if number == 1 else stem.with_name(f"{stem.name}_{number}")
        look.save(figure, page_stem, dpi=150)
