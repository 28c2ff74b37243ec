"""`auto` as it is stored: its networks, and the methods that won at withheld stations."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geosolar.arrays import Array
from geosolar.auto import neighbours, site_features
from geosolar.auto.features import Features
from geosolar.auto.methods import (
    NEIGHBOURS_ALONE,
    SERIES,
    SITE_METHODS,
    Input,
    Method,
)
from geosolar.auto.perceptron import Perceptron


@dataclass(frozen=True)
class Record:
    """How a method did at withheld stations."""

    #: MJ m⁻² d⁻¹.
    rmse: float
    #: The factors on the lower and the upper half-width that left 5% of the days beyond each.
    interval_scale: tuple[float, float]

    def scaled(self, predicted: Array) -> Array:
        """Rows of Rs/Ra and its two half-widths, with the half-widths put right."""
        return predicted * [1, *self.interval_scale]


@dataclass
class Auto:
    records: dict[Method, Record]
    site: Perceptron
    neighbours: Perceptron | None = None

    @property
    def site_methods(self) -> list[Method]:
        """The kept methods that need no neighbours, best first."""
        kept = [method for method in self.records if method in SITE_METHODS]
        return sorted(kept, key=lambda method: self.records[method].rmse)

    def at_site(self, method: Method, features: Features) -> Array:
        """Rows of Rs/Ra and its two half-widths, from the method's own inputs."""
        hidden = site_features.made_from(method.unused_columns)
        return self.records[method].scaled(self.site.predict(features, hidden))

    def record_with(self, added: Input, at_site: Method | None) -> Record | None:
        """The validated method that stands for `at_site` once a network has `added` to it.

        None if that did not help at withheld stations.
        """
        if Method.of(added) not in self.records:
            return None
        if at_site is None:
            return self.records[Method.of(added)]
        if not at_site.optional_inputs:
            return self.records[SERIES.plus(added)]
        validated = [method for method in self.records if added in method.inputs]
        return self.records[max(validated, key=lambda method: len(method.inputs))]

    def to_json(self) -> dict[str, Any]:
        methods = [
            {
                "inputs": [str(name) for name in method.listed()],
                "rmse": record.rmse,
                "interval_scale": list(record.interval_scale),
            }
            for method, record in self.records.items()
        ]
        stored = {"methods": methods, "site": self.site.to_json()}
        if self.neighbours:
            stored["neighbours"] = self.neighbours.to_json()
        return stored

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Auto":
        records = {}
        for entry in stored["methods"]:
            lower, upper = entry["interval_scale"]
            method = Method.of(*map(Input, entry["inputs"]))
            records[method] = Record(float(entry["rmse"]), (lower, upper))
        auto = cls(records, Perceptron.from_json(stored["site"], site_features.NAMES))
        if NEIGHBOURS_ALONE in records:
            auto.neighbours = Perceptron.from_json(stored["neighbours"], neighbours.NAMES)
        return auto
