"""An atlas's layers, read once and thinned to what a figure or the page can show."""

import math

import numpy as np

from geosolar.arrays import Array, in_threads
from geosolar.atlas.store import Atlas
from geosolar.feedback import track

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
