"""Each layer's values, title and colours, shared by the figures, the QGIS styles and the page."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from geosolar.arrays import Array, in_threads
from geosolar.atlas.store import Atlas
from geosolar.calibration.classes import CONFIDENCE_CLASSES, CONFIDENCE_EDGES, CONFIDENCE_LIMITS
from geosolar.export.style import RS_UNIT, Look
from geosolar.feedback import track
from geosolar.seasons import ANNUAL, MONTHS, SEASONS

_NAMES = (
    "year December–February March–May June–August September–November January February March "
    "April May June July August September October November December"
)
_SEASON_NAMES = dict(zip(SEASONS, _NAMES.split(), strict=True))
_QUANTITIES = {
    "mbe": "Mean bias error",
    "rmse": "Root mean square error",
    "confidence": "Confidence index c",
    "rs": "Mean daily solar radiation",
    "distance": "Distance to the nearest station",
}
_FORMS = {
    "default": "default coefficients",
    "calibrated": "calibrated",
    "withheld": "station withheld",
}
_UNITS = {"MJ m-2 d-1": RS_UNIT, "°C^-0.5": "°C⁻⁰·⁵"}
_SCHEMES = {"mbe": "RdBu_r", "rmse": "magma_r", "rs": "inferno", "distance": "cividis"}
#: Differences within the standard error mean nothing, and must not take the whole scale.
_SPAN_IN_ERRORS = 4
#: A figure or the page can show no more.
_MOST_CELLS = 700_000


class Preview:
    """Every `step`th row and column of each layer, by name, with NaN outside the region."""

    def __init__(self, atlas: Atlas):
        self.atlas = atlas
        self.step = math.ceil(math.sqrt(atlas.grid.height * atlas.grid.width / _MOST_CELLS))
        self.values: dict[str, Array] = {}
        #: The standard errors, of the coefficients alone.
        self.errors: dict[str, Array] = {}
        #: The median standard error of each layer; 0 if it has none.
        self.usual_error: dict[str, float] = {}

        bands = track(in_threads(self._read, atlas.layers), "Reading layers", len(atlas.layers))
        for (name, layer), (values, errors) in zip(atlas.layers.items(), bands, strict=True):
            self.values[name] = values
            known = errors[np.isfinite(errors)]
            self.usual_error[name] = float(np.median(known)) if len(known) else 0.0
            if layer.get("model") not in (None, "auto") and "form" not in layer:
                self.errors[name] = errors

    def _read(self, name: str) -> tuple[Array, Array]:
        values = self.atlas.read(name, step=self.step)
        if "variogram" not in self.atlas.layers[name]:
            return values, np.zeros(0)
        return values, self.atlas.read(name, band=2, step=self.step)


@dataclass
class Legend:
    """Classes of a layer: `colours` has one more entry than `edges`, which lie between them."""

    edges: list[float]
    colours: list[str]
    classed: bool = False

    def labels(self, look: Look) -> list[str]:
        if self.classed:
            limits = [look.number(limit, ".2f") for limit in CONFIDENCE_LIMITS]
            starts = [look.number(limit + 0.01, ".2f") for limit in CONFIDENCE_LIMITS]
            spans = [f"≤ {limits[0]}", *map("{}–{}".format, starts, limits[1:]), f"> {limits[-1]}"]
            return [
                f"{look(name)} ({span})"
                for name, span in zip(CONFIDENCE_CLASSES, spans, strict=True)
            ]
        ends = [look.number(edge) for edge in self.edges]
        return [f"≤ {ends[0]}", *map("{} – {}".format, ends, ends[1:]), f"> {ends[-1]}"]

    def bar_labels(self, look: Look) -> list[str]:
        """For a colour bar: each class's name if they have names, and otherwise each edge."""
        if self.classed:
            return [label.replace(" (", "\n(") for label in self.labels(look)]
        decimals = max(len(f"{edge:.8f}".rstrip("0").split(".")[1]) for edge in self.edges)
        return [look.number(edge, f".{decimals}f") for edge in self.edges]


def symbol(layer: Mapping[str, Any]) -> str:
    quantity = layer["quantity"]
    if "model" not in layer:
        return {"rs": "Rs"}.get(quantity, "")
    capitals = quantity in ("kt", "mbe", "rmse") or layer["model"] in ("bc", "bc2")
    return (
        "c"
        if quantity == "confidence"
        else "ΔT"
        if quantity == "range"
        else str(quantity.upper() if capitals else quantity)
    )


def unit(layer: Mapping[str, Any]) -> str:
    return str(_UNITS.get(layer["unit"], layer["unit"]))


def title(layer: Mapping[str, Any], look: Look) -> tuple[str, str]:
    """A heading, and a line that qualifies it."""
    quantity, season = layer["quantity"], look(_SEASON_NAMES[layer["season"]])
    if "form" in layer:
        return look(_QUANTITIES[quantity]), f"{layer['model_title']}, {look(_FORMS[layer['form']])}"
    if "model" not in layer:
        return look(_QUANTITIES[quantity]), season if quantity == "rs" else ""
    if layer["model"] == "auto":
        wave = look("Seasonal wave of the temperature range"), quantity
        return (look("Typical daily range of temperature"), "") if quantity == "range" else wave
    heading = f"{layer['model_title']}: {look('coefficient')} {symbol(layer)}"
    return heading, "" if layer["season"] == ANNUAL else season


def legends(preview: Preview) -> dict[str, Legend]:
    """Layers that are meant to be compared, such as the twelve months, share a scale."""
    families: dict[Any, list[str]] = {}
    for name, layer in preview.atlas.layers.items():
        monthly = layer["quantity"] == "rs" and layer["season"] in MONTHS
        # Errors with default coefficients dwarf the others, so they have a scale of their own.
        key = layer.get("model"), layer["quantity"], monthly, layer.get("form") == "default"
        families.setdefault(key, []).append(name)
    result: dict[str, Legend] = {}
    for (_, quantity, _, _), names in families.items():
        layers = [preview.values[name] for name in names]
        values = np.concatenate([layer[np.isfinite(layer)] for layer in layers])
        least_span = _SPAN_IN_ERRORS * preview.usual_error[names[0]]
        legend = _legend(quantity, values, least_span)
        result |= dict.fromkeys(names, legend)
    return result


def _legend(quantity: str, values: Array, least_span: float) -> Legend:
    """Classes for a layer's finite `values`. The scale is at least `least_span` wide."""
    if quantity == "confidence":
        return Legend(list(CONFIDENCE_EDGES), _colours("viridis", len(CONFIDENCE_CLASSES)), True)
    low, high = map(float, np.quantile(values, [0.005, 0.995])) if len(values) else (0.0, 1.0)
    if quantity == "mbe":
        high = max(float(np.quantile(np.abs(np.append(values, 0)), 0.98)), 1.5)
        low = -high
    elif high - low < least_span:
        middle = (low + high) / 2
        lowest = 0 if low >= 0 else -np.inf  # no class for what a positive quantity cannot be
        low, high = max(middle - least_span / 2, lowest), middle + least_span / 2
    if high - low < 0.01 * abs(high) + 1e-9:  # a flat map must look flat
        low, high = low - 0.03 * abs(low) - 1e-9, high + 0.03 * abs(high) + 1e-9
    ticks = MaxNLocator(14, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    edges = [float(f"{tick + 0.0:.8g}") for tick in np.round(ticks, 12) if low <= tick <= high]
    edges = [edge for edge in edges if edge or quantity != "mbe"]
    colours = _colours(_SCHEMES.get(quantity, "viridis"), len(edges) + 1, quantity == "rs")
    if quantity == "mbe":  # one class centred on zero, tinted so that it is not the sea's white
        colours[len(colours) // 2] = "#f7f3dc"
    return Legend(edges, colours)


def _colours(scheme: str, count: int, light: bool = False) -> list[str]:
    return [
        to_hex(colour)
        for colour in colormaps[scheme](np.linspace(0.15 if light else 0.03, 0.97, count))
    ]
