"""The frame of a map in the atlas's own CRS: borders, graticule, scale bar and stations."""

from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array
from geosolar.export.style import INK, Look
from geosolar.spatial.geography import boundaries
from geosolar.spatial.grid import Grid
from geosolar.spatial.longitudes import longitude_near
from geosolar.spatial.shapes import within_view
from geosolar.spatial.sphere import distances, unit_vectors

LAND = "#e6e6e6"


class Basemap:
    def __init__(self, grid: Grid, look: Look):
        self._grid, self._look = grid, look
        west, south, east, north = grid.bounds
        margin = 0.035 * max(east - west, north - south)
        # More room below, where the scale bar goes.
        left, right, bottom, top = (
            west - margin,
            east + margin,
            south - 2.2 * margin,
            north + margin,
        )
        # A long, thin region is set in a frame with room for its labels.
        wider = max(0.6 * (top - bottom) - (right - left), 0) / 2
        taller = max(0.55 * (right - left) - (top - bottom), 0) / 2
        self.limits = left - wider, right + wider, bottom - taller, top + taller
        x, y = np.meshgrid(np.linspace(*self.limits[:2], 21), np.linspace(*self.limits[2:], 21))
        latitude, longitude = grid.unproject(x.ravel(), y.ravel())
        seen = np.isfinite(latitude + longitude)
        latitude, longitude = latitude[seen].clip(-90, 90), longitude[seen]
        if grid.crs.is_geographic:
            longitude = longitude_near(longitude, x.ravel()[seen])
        else:
            longitude = longitude_near(longitude, grid.middle_longitude)
        self._view = longitude.min(), latitude.min(), longitude.max(), latitude.max()
        middle = np.radians((self._view[1] + self._view[3]) / 2)
        self.aspect = 1 / np.cos(middle) if grid.crs.is_geographic else 1.0
        self._outlines = {layer: self._rings(layer) for layer in ("countries", "states")}

    @property
    def height_over_width(self) -> float:
        left, right, bottom, top = self.limits
        return float(self.aspect * (top - bottom) / (right - left))

    def _projected(self, points: Array) -> Array:
        return np.column_stack(self._grid.project_as_given(points[:, 1], points[:, 0]))

    def _rings(self, layer: str) -> list[Array]:
        box = shapely.box(*self._view).buffer(2, join_style="mitre")
        parts = within_view(boundaries(layer).geometry.to_numpy(), box)
        outlines = [part.exterior.segmentize(0.5) for part in parts]
        return [self._projected(shapely.get_coordinates(outline)) for outline in outlines]

    def draw(self, axes: Any, size: float = 8) -> None:
        axes.set(xlim=self.limits[:2], ylim=self.limits[2:], aspect=self.aspect, autoscale_on=False)
        axes.add_collection(PolyCollection(self._outlines["countries"], facecolors=LAND, zorder=0))
        for layer, width in (("states", 0.35), ("countries", 0.5)):
            axes.add_collection(
                LineCollection(self._outlines[layer], colors=INK, linewidths=width, zorder=3)
            )
        self._graticule(axes, size)
        self._scale_bar(axes, size)

    def _graticule(self, axes: Any, size: float) -> None:
        west, south, east, north = self._view
        left, right, bottom, top = self.limits
        shape = self.height_over_width
        lines = []
        for axis, span, along, edge, sides, count in (
            (0, (west, east), (south - 1, north + 1), bottom, "WE", 6 / max(shape, 1)),
            (1, (south, north), (west - 1, east + 1), left, "SN", 6 * min(shape, 1)),
        ):
            ticks, labels = [], []
            for degrees in MaxNLocator(max(int(count), 2), steps=[1, 2, 5, 10]).tick_values(*span):
                path = np.column_stack([np.full(60, degrees), np.linspace(*along, 60)])
                line = self._projected(path[:, ::-1] if axis else path)
                line = line[np.isfinite(line).all(axis=1)]
                if len(line) < 2:
                    continue
                lines.append(line)
                at = np.interp(edge, line[:, 1 - axis], line[:, axis], np.nan, np.nan)
                if (bottom < at < top) if axis else (left < at < right):
                    degrees = float(longitude_near(degrees))
                    has_side = round(degrees, 6) % 180 != 0
                    side = self._look(sides[int(degrees > 0)]) if has_side else ""
                    ticks.append(at)
                    labels.append(f"{self._look.number(round(abs(degrees), 6))}°{side}")
            (axes.yaxis if axis else axes.xaxis).set_ticks(ticks, labels, fontsize=size)
        axes.add_collection(
            LineCollection(
                lines, colors="#777777", linewidths=0.3, linestyles=(0, (4, 4)), zorder=2
            )
        )

    def _scale_bar(self, axes: Any, size: float) -> None:
        """True at the middle of the map."""
        left, right, bottom, top = self.limits
        width, middle = right - left, (left + right) / 2
        ends = self._grid.unproject(
            middle + width * np.array([-0.05, 0.05]), np.full(2, (bottom + top) / 2)
        )
        km_per_unit = distances(*unit_vectors(*ends)[:, None])[0, 0] / (0.1 * width)
        most = 0.28 * width * km_per_unit
        km = max(
            n * 10 ** np.floor(np.log10(most))
            for n in (1, 2, 5)
            if n * 10 ** np.floor(np.log10(most)) <= most
        )
        x, y = (
            left + 0.04 * width + np.array([0, km / km_per_unit]),
            bottom + 0.028 * (top - bottom),
        )
        axes.plot(x, [y, y], color=INK, linewidth=1.4, marker="|", markersize=5, zorder=6)
        label = f"{self._look.number(km)} km"
        halo = [withStroke(linewidth=2, foreground="white")]
        axes.annotate(
            label,
            (x[1], y),
            (4, 0),
            textcoords="offset points",
            va="center",
            fontsize=size,
            zorder=6,
            path_effects=halo,
        )
