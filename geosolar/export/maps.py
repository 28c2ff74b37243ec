"""A map of each layer, and one sheet of the main ones."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, to_rgba_array

from geosolar.atlas.store import Atlas
from geosolar.export import legends
from geosolar.export.basemap import Basemap
from geosolar.export.legends import Legend
from geosolar.export.style import GREY, INK, Look, literal
from geosolar.feedback import track
from geosolar.seasons import ANNUAL

FIGURES = "figures"
_CAUTIONS = {"not_trusted": "no better than one value", "untested": "untested"}
_ON_SHEET = ("hs_kt", "bc_a", "bc_b", "bc_c", "bc_mbe", "bc_confidence")


class _Panel:
    """One map on a figure, with its colour bar. One frame serves any number of layers."""

    def __init__(
        self, figure: Any, box: tuple[float, ...], atlas: Atlas, basemap: Basemap, size: float
    ):
        self._atlas, self._figure, self._size = atlas, figure, size
        self._box = left, bottom, width, height = box
        self._step = legends.drawing_step(atlas)
        self._axes = axes = self._add(left, bottom, width, height)
        self._bar: Any = None
        west, south, east, north = atlas.grid.bounds
        blank = np.zeros((1, 1, 4))
        self._image = axes.imshow(
            blank, extent=(west, east, south, north), interpolation="none", zorder=1
        )
        basemap.draw(axes, size)
        self._dots = axes.scatter([], [], edgecolors=INK, linewidths=0.3, zorder=5)
        place = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
        self._heading = axes.annotate(
            "", xytext=(0, 2 * size + 2), size=size + 3, weight="bold", **place
        )
        self._detail = axes.annotate("", xytext=(0, 5), size=size + 1, **place)

    def _add(self, *inches: float) -> Any:
        return self._figure.add_axes(np.divide(inches, np.tile(self._figure.get_size_inches(), 2)))

    def show(self, name: str, legend: Legend, table: pd.DataFrame, look: Look) -> bool:
        """Draw a layer; say whether the stations are coloured by their own values."""
        layer, palette = self._atlas.layers[name], to_rgba_array([*legend.colours, "none"])
        palette = (palette * 255).round().astype(np.uint8)

        def coloured(values: Any) -> Any:
            return palette[np.where(np.isnan(values), -1, np.digitize(values, legend.edges))]

        self._image.set_data(coloured(self._atlas.read(name, step=self._step)))
        seasonal = "model" in layer and layer["season"] != ANNUAL
        column = name.removesuffix(f"_{layer['season']}") if seasonal else name
        own = column in table
        rows = (
            table[table["season"] == (layer["season"] if seasonal else ANNUAL)].dropna(
                subset=column
            )
            if own
            else pd.DataFrame(self._atlas.stations)
        )
        self._dots.set_offsets(
            np.column_stack(
                self._atlas.grid.project(rows["latitude"].to_numpy(), rows["longitude"].to_numpy())
            )
        )
        self._dots.set_facecolor(coloured(rows[column].to_numpy(float)) / 255 if own else "white")
        self._dots.set_sizes([np.clip(5000 / max(len(rows), 1), 2, 26) * (self._box[2] / 5) ** 1.3])
        heading, detail = legends.title(layer, look)
        if "model" in layer and "form" not in layer:
            pattern = self._atlas.about["worth"].get(layer["model"], {}).get("pattern")
            detail = ", ".join(filter(None, [detail, look(_CAUTIONS.get(pattern, ""))]))
        self._heading.set_text(literal(heading))
        self._detail.set_text(literal(detail))
        self._heading.set_y(2 * self._size + 2 if detail else 6)
        self._colour_bar(layer, legend, look)
        return own

    def _colour_bar(self, layer: dict[str, Any], legend: Legend, look: Look) -> None:
        if self._bar:
            self._bar.remove()
        left, bottom, width, height = self._box
        tall = min(height, max(0.7 * height, 2.2))
        self._bar = self._add(left + width + 0.12, bottom + (height - tall) / 2, 0.16, tall)
        count = len(legend.colours)
        scale = ScalarMappable(
            BoundaryNorm(np.arange(count + 1), count), ListedColormap(legend.colours)
        )
        bar = self._figure.colorbar(scale, cax=self._bar)
        if legend.classed:
            labels = [label.replace(" (", "\n(") for label in legend.labels(look)]
            bar.set_ticks(np.arange(count) + 0.5, labels=labels)
            self._bar.tick_params(length=0)
        else:
            decimals = max(len(f"{edge:.8f}".rstrip("0").split(".")[1]) for edge in legend.edges)
            bar.set_ticks(
                np.arange(1, count), labels=[look.number(e, f".{decimals}f") for e in legend.edges]
            )
            symbol, unit = legends.symbol(layer), legends.unit(layer)
            bar.set_label(
                f"{symbol} ({unit})" if symbol and unit else symbol or unit, size=self._size + 1
            )
        self._bar.minorticks_off()
        self._bar.tick_params(labelsize=self._size - legend.classed)


def write_maps(atlas: Atlas, table: pd.DataFrame, scales: dict[str, Legend], look: Look) -> None:
    basemap = Basemap(atlas.grid, look)
    width, height = _fitted(basemap, 5.0, 5.6)
    figure = look.figure(round(max(width, 3.6) + 1.9, 1), round(height + 1.2, 1), layout="none")
    panel = _Panel(figure, (0.65, 0.58, width, height), atlas, basemap, 8)
    credit = figure.text(
        0.65 / figure.get_figwidth(), 0.1 / figure.get_figheight(), "", size=7, color=GREY
    )
    for name in track(atlas.layers, "Drawing maps"):
        own = panel.show(name, scales[name], table, look)
        dots = look("Dots: each station's own value" if own else "Dots: stations")
        credit.set_text(f"{dots}. {_credit(atlas, look)}")
        look.save(figure, atlas.path / FIGURES / name)
    _write_sheet(atlas, table, scales, basemap, look)


def _write_sheet(
    atlas: Atlas, table: pd.DataFrame, scales: dict[str, Legend], basemap: Basemap, look: Look
) -> None:
    # The errors that a user will meet, where the atlas has them.
    names = [
        f"{name}_withheld" if f"{name}_withheld" in atlas.layers else name for name in _ON_SHEET
    ]
    names = [name for name in names if name in atlas.layers]
    if len(names) < 2:
        return
    width, height = _fitted(basemap, 2.7, 2.9)
    cell, rows = (max(width, 2.2) + 1.5, height + 0.8), -(-len(names) // 2)
    figure = look.figure(round(2 * cell[0] + 0.1, 1), round(rows * cell[1] + 0.3, 1), layout="none")
    for index, name in enumerate(names):
        box = (0.5 + index % 2 * cell[0], 0.55 + (rows - 1 - index // 2) * cell[1], width, height)
        _Panel(figure, box, atlas, basemap, 6.5).show(name, scales[name], table, look)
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
