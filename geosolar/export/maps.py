"""A map of each layer, and one sheet of the main ones."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgba_array

from geosolar.arrays import Array, in_threads
from geosolar.atlas.store import DISTANCE, Atlas
from geosolar.export import legends
from geosolar.export.basemap import Basemap
from geosolar.export.colour_bar import ColourBar
from geosolar.export.legends import Legend
from geosolar.export.preview import Preview
from geosolar.export.repaint import Repainter, with_palette
from geosolar.export.style import GREY, INK, Look, literal, save_png
from geosolar.feedback import track
from geosolar.seasons import ANNUAL
from geosolar.spatial.places import COORDINATES

FIGURES = "figures"
_CAUTIONS = {"not_trusted": "no better than one value", "untested": "untested"}
_ON_SHEET = ("hs_kt", "bc_a", "bc_b", "bc_c", "bc_mbe", "bc_confidence")


class _Panel:
    """One map on a figure, with its colour bar. One frame serves any number of layers.

    `box` is the map's left, bottom, width and height in inches, and `size` that of its font.
    """

    def __init__(
        self, figure: Any, box: tuple[float, ...], preview: Preview, basemap: Basemap, size: float
    ):
        """`box` is left, bottom, width and height in inches, and `size` the font's in points."""
        self._preview, self._atlas, self._size = preview, preview.atlas, size
        left, bottom, self._width, height = box
        self.axes = figure.add_axes(np.divide(box, np.tile(figure.get_size_inches(), 2)))

        west, south, east, north = self._atlas.grid.bounds
        self.image = self.axes.imshow(
            np.zeros((1, 1, 4)), extent=(west, east, south, north), interpolation="none", zorder=1
        )
        basemap.draw(self.axes, size)
        self.dots = self.axes.scatter([], [], edgecolors=INK, linewidths=0.3, zorder=5)

        place = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        self.heading = self.axes.annotate("", xytext=(0, 6), size=size + 3, weight="bold", **place)
        self.detail = self.axes.annotate("", xytext=(0, 5), size=size + 1, **place)

        tall = min(height, max(0.7 * height, 2.2))
        beside = left + self._width + 0.12, bottom + (height - tall) / 2
        self.bar = ColourBar(figure, *beside, tall, size)

    def classes(self, name: str, legend: Legend) -> Array:
        """The number of each cell's colour. A cell without a value has the last."""
        return np.digitize(self._preview.values[name], legend.edges)

    def show_cells(self, name: str, legend: Legend) -> None:
        palette = (to_rgba_array(legend.colours) * 255).round().astype(np.uint8)
        pixels = palette[self.classes(name, legend)]
        pixels[np.isnan(self._preview.values[name])] = 0
        self.image.set_data(pixels)

    def show_the_rest(self, name: str, legend: Legend, table: pd.DataFrame, look: Look) -> bool:
        """The stations, titles and bar. Says whether the stations have values of their own."""
        layer = self._atlas.layers[name]
        heading, detail = legends.title(layer, look)
        if "model" in layer and "form" not in layer:
            pattern = self._atlas.about["worth"].get(layer["model"], {}).get("pattern")
            detail = ", ".join(filter(None, [detail, look(_CAUTIONS.get(pattern, ""))]))
        self.heading.set_text(literal(heading))
        self.detail.set_text(literal(detail))
        self.heading.set_y(2 * self._size + 2 if detail else 6)

        self.bar.show(layer, legend, look)
        return self._show_stations(name, legend, table)

    def _show_stations(self, name: str, legend: Legend, table: pd.DataFrame) -> bool:
        layer = self._atlas.layers[name]
        season = layer["season"] if "model" in layer else ANNUAL
        column = name if season == ANNUAL else name.removesuffix(f"_{season}")
        if column in table:
            values = table[column].to_numpy(float)
            rows = (table["season"] == season).to_numpy() & np.isfinite(values)
            latitude, longitude = (table[axis].to_numpy(float)[rows] for axis in COORDINATES)
            colours = to_rgba_array(legend.colours)[np.digitize(values[rows], legend.edges)]
        else:
            latitude, longitude = (self._atlas.stations[axis] for axis in COORDINATES)
            colours = to_rgba_array("white")

        self.dots.set_offsets(np.column_stack(self._atlas.grid.project(latitude, longitude)))
        self.dots.set_facecolor(colours)
        area = np.clip(5000 / max(len(latitude), 1), 2, 26)
        self.dots.set_sizes([area * (self._width / 5) ** 1.3])
        return column in table


def write_maps(
    preview: Preview, table: pd.DataFrame, scales: dict[str, Legend], look: Look
) -> None:
    """A figure of each layer. PNGs are compressed in other threads while the next is drawn."""

    def save(drawn: tuple[Array, Legend, Path]) -> None:
        pixels, legend, stem = drawn
        save_png(with_palette(pixels, legend.colours), stem)

    saved = in_threads(save, _drawn(preview, table, scales, look), most=1)
    for _ in track(saved, "Drawing maps", len(scales)):
        pass


def _drawn(
    preview: Preview, table: pd.DataFrame, scales: dict[str, Legend], look: Look
) -> Iterator[tuple[Array, Legend, Path]]:
    """Write each layer's figure in the other formats, and give its pixels, legend and stem."""
    atlas = preview.atlas
    basemap = Basemap(atlas.grid, look)
    width, height = _fitted(basemap, 5.0, 5.6)
    figure = look.figure(round(max(width, 3.6) + 1.9, 1), round(height + 1.2, 1), layout="none")
    panel = _Panel(figure, (0.65, 0.58, width, height), preview, basemap, 8)
    credit = figure.text(0.65, 0.1, "", size=7, color=GREY, transform=figure.dpi_scale_trans)
    sources = _credit(atlas, look)
    repainter = Repainter(panel.axes, panel.image, np.isfinite(preview.values[DISTANCE]))

    for name in atlas.layers:
        legend, stem = scales[name], atlas.path / FIGURES / name
        own = panel.show_the_rest(name, legend, table, look)
        dots = look("Dots: each station's own value" if own else "Dots: stations")
        credit.set_text(f"{dots}. {sources}")
        if look.formats != ("png",):
            panel.show_cells(name, legend)
        look.save_vectors(figure, stem)
        if "png" not in look.formats:
            continue

        repainter.start(panel.classes(name, legend), legend.colours)
        repainter.add([panel.dots])
        repainter.add_once(panel.bar.key, panel.bar.artists)
        repainter.add_once(credit.get_text(), [credit])
        repainter.add([panel.heading, panel.detail])
        yield repainter.finish(), legend, stem


def write_sheet(
    preview: Preview, table: pd.DataFrame, scales: dict[str, Legend], look: Look
) -> None:
    """The main layers on one page."""
    atlas = preview.atlas
    # The errors that a user will meet, where the atlas has them.
    names = [
        f"{name}_withheld" if f"{name}_withheld" in atlas.layers else name for name in _ON_SHEET
    ]
    names = [name for name in names if name in atlas.layers]
    if len(names) < 2:
        return
    basemap = Basemap(atlas.grid, look)
    width, height = _fitted(basemap, 2.7, 2.9)
    cell, rows = (max(width, 2.2) + 1.5, height + 0.8), -(-len(names) // 2)
    figure = look.figure(round(2 * cell[0] + 0.1, 1), round(rows * cell[1] + 0.3, 1), layout="none")
    for index, name in enumerate(names):
        box = (0.5 + index % 2 * cell[0], 0.55 + (rows - 1 - index // 2) * cell[1], width, height)
        panel = _Panel(figure, box, preview, basemap, 6.5)
        panel.show_cells(name, scales[name])
        panel.show_the_rest(name, scales[name], table, look)
    dots = look("Dots: each station's own value")
    figure.text(
        0.5 / figure.get_figwidth(),
        0.08 / figure.get_figheight(),
        f"{dots}. {_credit(atlas, look)}",
        size=7,
        color=GREY,
    )
    look.save(figure, atlas.path / FIGURES / "sheet")


def _fitted(basemap: Basemap, widest: float, tallest: float) -> tuple[float, float]:
    width = min(widest, tallest / basemap.height_over_width)
    return width, width * basemap.height_over_width


def _credit(atlas: Atlas, look: Look) -> str:
    years = "–".join(dict.fromkeys(date[:4] for date in atlas.about["period"] or ()))
    data = ", ".join(filter(None, [atlas.about.get("source"), years]))
    code = atlas.grid.crs.to_epsg()
    crs = f"EPSG:{code}" if code else ""
    return ". ".join(filter(None, [data and f"{look('Data')}: {data}", crs, "geosolar"]))
