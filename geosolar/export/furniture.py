"""Drawing all of a map that is not its layer: land, graticule, names, scale, north and locator."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import NullLocator

from geosolar.arrays import Array
from geosolar.export.lettering import Font
from geosolar.export.map_parts import Basemap, Box
from geosolar.export.placing import Furniture
from geosolar.export.style import INK, ORANGE, fix_label_places

LAND, _LOCATOR_LAND, _GRATICULE, _BORDER = "#ededed", "#d0d0d0", "#c8c8c8", "#8c8c8c"
#: The flat colours of the furniture, which a PNG must keep as they are.
COLOURS = (LAND, _LOCATOR_LAND, ORANGE)
#: In points: the length of a tick, and the gap between it and its label.
TICK, TICK_GAP = 2.5, 1.5
#: Over the layer and all that is drawn on it.
_ON_TOP = 8


def draw_ground(
    axes: Axes, basemap: Basemap, furniture: Furniture, labelled: tuple[bool, bool] = (True, True)
) -> None:
    """The frame and what lies under the layer. `labelled` is for the bottom and the left edge."""
    left, right, bottom, top = furniture.limits
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect=basemap.aspect, autoscale_on=False)
    for spine in axes.spines.values():
        spine.set(linewidth=0.6, edgecolor=INK)

    graticule = [line for _, line in (*basemap.meridians, *basemap.parallels)]
    states, countries = (_seen(rings, furniture) for rings in (basemap.states, basemap.countries))
    land: Any = {"facecolors": LAND, "edgecolors": _BORDER, "zorder": 0}
    for collection in (
        PolyCollection(countries, linewidths=0.5, **land),
        PolyCollection(states, linewidths=0.35, **land),
        LineCollection(_seen(graticule, furniture), colors=_GRATICULE, linewidths=0.3, zorder=0.5),
    ):
        axes.add_collection(collection, autolim=False)

    axes.tick_params(length=TICK, width=0.5, pad=TICK_GAP, labelsize=furniture.size, colors=INK)
    for number, axis in enumerate((axes.xaxis, axes.yaxis)):
        ticks = _ticks(basemap, furniture, number) if labelled[number] else {}
        upright: Any = {"rotation": 90, "va": "center"} if number else {}
        axis.set_minor_locator(NullLocator())
        axis.set_ticks(list(ticks), list(ticks.values()), **upright)
        axis.grid(False)
    fix_label_places(axes)


def _seen(lines: Sequence[Array], furniture: Furniture) -> list[Array]:
    """The lines or rings whose bounds meet the frame."""
    left, right, bottom, top = furniture.limits
    return [
        line
        for line in lines
        if (line.max(axis=0) > (left, bottom)).all() and (line.min(axis=0) < (right, top)).all()
    ]


def _ticks(basemap: Basemap, furniture: Furniture, axis: int) -> dict[float, str]:
    """Labels by their place on the bottom (`axis` 0) or left edge (1), as many as have room."""
    left, right, bottom, top = furniture.limits
    start, end, edge = ((left, right, bottom), (bottom, top, left))[axis]
    per_point = (end - start) / (furniture.width, furniture.height)[axis]

    labels, free_from = {}, start
    for label, line in (basemap.meridians, basemap.parallels)[axis]:
        at = float(np.interp(edge, line[:, 1 - axis], line[:, axis], np.nan, np.nan))
        if np.ptp(line[:, axis]) < per_point / 10:  # a straight meridian may end at a pole first
            at = float(line[0, axis])
        half = per_point * Font(furniture.size).width(label) / 2
        if free_from <= at - half and at + half <= end:
            labels[at] = label
            free_from = at + half + per_point * furniture.size
    return labels


def draw_furniture(axes: Axes, basemap: Basemap, furniture: Furniture) -> None:
    """The neighbours' names, the scale bar, the north arrow and the locator, where they fit."""
    for name in furniture.names:
        _write(axes, furniture, _middle(name.box), name.text, name.font, "name")
    if furniture.scale_bar:
        _draw_scale_bar(axes, furniture, furniture.scale_bar)
    if furniture.north_arrow:
        _draw_north_arrow(axes, basemap, furniture, furniture.north_arrow)
    if furniture.locator:
        _draw_locator(axes, basemap, furniture, furniture.locator)


def _draw_scale_bar(axes: Axes, furniture: Furniture, box: Box) -> None:
    length, label = furniture.scale
    # So that no border runs through the label.
    plate = _corners((box[0] - 1.5, box[1] + 1.5, box[2] - 1, box[3]))
    _fill(axes, furniture, [plate], "scale_bar", facecolors="white", linewidths=0)

    x, bottom = _middle(box)[0], box[2] + 0.5
    halves = [
        _corners((start, start + length / 2, bottom, bottom + 2.5)) for start in (x - length / 2, x)
    ]
    _fill(axes, furniture, halves, "scale_bar", facecolors=[INK, "white"])
    place = np.array([x, bottom + 4 + 0.55 * furniture.size])
    _write(axes, furniture, place, label, Font(furniture.size), "scale_bar")


def _draw_north_arrow(axes: Axes, basemap: Basemap, furniture: Furniture, box: Box) -> None:
    """It points along the meridian on which it stands."""
    size, middle = furniture.size, _middle(box)
    angle = float(basemap.look_up(basemap.north, *furniture.in_crs(middle)))
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])

    tip, notch = (0, 0.35), (0, -1.05)
    halves = [np.array([tip, (side * 0.45, -1.45), notch]) for side in (-1, 1)]
    halves = [middle + size * half @ turn for half in halves]
    _fill(axes, furniture, halves, "north_arrow", facecolors=[INK, "white"])
    letter = middle + size * np.array([0, 0.95]) @ turn
    _write(axes, furniture, letter, "N", Font(size, weight="bold"), "north_arrow")


def _draw_locator(axes: Axes, basemap: Basemap, furniture: Furniture, box: Box) -> None:
    left, right, bottom, _ = box
    land, region = (
        [np.array([left, bottom]) + (right - left) * ring for ring in rings]
        for rings in (basemap.locator.land, basemap.locator.region)
    )
    frame = [_corners(box)]
    _fill(axes, furniture, frame, "locator", facecolors="white", linewidths=0)
    thin: Any = {"edgecolors": "white", "linewidths": 0.2}
    _fill(axes, furniture, land, "locator", facecolors=_LOCATOR_LAND, **thin)
    _fill(axes, furniture, region, "locator", facecolors=ORANGE, edgecolors=ORANGE, linewidths=0.3)

    points = np.vstack(region)
    if np.ptp(points, axis=0).max() < 4:  # a speck needs a square around it
        x, y = points.mean(axis=0)
        frame.append(_corners((x - 3, x + 3, y - 3, y + 3)))
    _fill(axes, furniture, frame, "locator", facecolors="none")


def _fill(axes: Axes, furniture: Furniture, rings: list[Array], label: str, **style: Any) -> None:
    """Draw `rings` that are given in points. `label` says what they are part of."""
    usual: dict[str, Any] = {"edgecolors": INK, "linewidths": 0.45, "zorder": _ON_TOP}
    style = usual | style
    shapes = PolyCollection([furniture.in_crs(ring) for ring in rings], label=f"_{label}", **style)
    axes.add_collection(shapes, autolim=False)


def _write(axes: Axes, furniture: Furniture, at: Array, text: str, font: Font, label: str) -> None:
    x, y = furniture.in_crs(at)
    written = axes.text(x, y, "", ha="center", va="center", clip_on=True, zorder=_ON_TOP)
    written.set(label=f"_{label}", **font.on(text))


def _middle(box: Box) -> Array:
    left, right, bottom, top = box
    return np.array([left + right, bottom + top]) / 2


def _corners(box: Box) -> Array:
    left, right, bottom, top = box
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
