"""The methods of `auto`: which ones validation keeps, and how the kept ones are applied."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.auto import features
from geosolar.auto.features import HUMIDITIES
from geosolar.auto.neighbours import Neighbours, has_neighbours
from geosolar.auto.perceptron import Perceptron
from geosolar.estimation.intervals import Estimates
from geosolar.models import Days

_EXTRAS = {
    "": ("rain", *HUMIDITIES),
    "+rain": HUMIDITIES,
    "+humidity": ("rain",),
    "+rain+humidity": (),
}
#: Each method of the site network, with the input columns that it goes without.
SITE_METHODS = {span + extra: _EXTRAS[extra] for span in ("day", "series") for extra in _EXTRAS}
#: With the neighbours: from temperatures, and from nothing at the site.
WITH_NEIGHBOURS, NEIGHBOURS = "series+neighbours", "neighbours"
_MARGIN = 0.995  # a method must be this much better to be worth having


def winners(rmse: Mapping[str, float], formula: float) -> list[str]:
    """The methods that beat the best formula, and all that need only part of their inputs."""
    kept: list[str] = []
    for name in (*SITE_METHODS, *(f"{name}+{NEIGHBOURS}" for name in SITE_METHODS)):
        simpler = [rmse[other] for other in kept if set(other.split("+")) < set(name.split("+"))]
        if rmse.get(name, np.inf) < _MARGIN * min([formula, *simpler]):
            kept.append(name)
    # Where there are no temperatures, the neighbours alone have no rival.
    return [*kept, NEIGHBOURS] if WITH_NEIGHBOURS in kept else kept


class Auto:
    """The trained networks, from the `auto` entry of what `calibrate` stored."""

    def __init__(self, stored: Mapping[str, Any]):
        self._methods = stored["methods"]
        self._site = Perceptron.from_json(stored["site"])
        self.uses_neighbours = NEIGHBOURS in self._methods
        if self.uses_neighbours:
            self._neighbours = Perceptron.from_json(stored["neighbours"])

    def _stretch(self, name: str) -> list[float]:
        return [1, *self._methods[name]["stretch"]]

    def at_site(self, result: Estimates, days: Days, ranges: Array, totals: Array | None) -> None:
        """Offer each row the best method that its own inputs allow."""
        table = features.site_features(days, ranges, totals)
        has = features.present(table)
        has["day"] = ~has["series"]
        possible = np.isfinite(days.dt + ranges[:, 0])
        kept = [name for name in self._methods if name in SITE_METHODS]
        for name in sorted(kept, key=lambda name: self._methods[name]["rmse"]):
            rmse = self._methods[name]["rmse"]
            wanted = [possible, rmse < result.expected, *(has[part] for part in name.split("+"))]
            rows = np.flatnonzero(np.all(wanted, axis=0))
            chosen = table if len(rows) == len(table) else table[rows]
            values = self._site.predict(features.without(chosen, SITE_METHODS[name]))
            result.offer(rows, values * self._stretch(name), name, rmse)

    def with_neighbours(
        self,
        result: Estimates,
        rows: Array,
        day: Array,
        place: Array,
        network: Neighbours,
        allowed: Array,
    ) -> None:
        """Revise one site's `rows` by what the `allowed` stations measured on their `day`."""
        table = network.features(place, day, result.values[rows], allowed)
        rows, table = rows[has_neighbours(table)], table[has_neighbours(table)]
        values, methods = self._neighbours.predict(table), result.method[rows]
        # Rows with more inputs take the interval of the validated method that had the most.
        richest = max((name for name in self._methods if NEIGHBOURS in name), key=len)
        for method in set(methods):
            key = NEIGHBOURS if method is None else richest if "+" in method else WITH_NEIGHBOURS
            same = methods == method
            result.values[rows[same]] = values[same] * self._stretch(key)
            result.method[rows[same]] = f"{method}+neighbours" if method else "neighbours"
