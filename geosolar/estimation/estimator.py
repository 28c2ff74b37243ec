"""Rs from coefficients and weather. Tables and grids both come through here."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.methods import Auto
from geosolar.calibration.table import RANGE_COLUMNS
from geosolar.errors import InputError
from geosolar.estimation.intervals import Estimates, half_widths
from geosolar.models import MODELS, Days, Model, get_model
from geosolar.seasons import SEASONS, seasonal, seasons_of

AUTO = "auto"
#: Layers by name, each with a value for every site.
Layers = Mapping[str, Array]


class Estimator:
    """One model, or `auto`, over the layers that an atlas or a table offers.

    `trained` is what `calibrate` learned from the whole network, if anything.
    """

    def __init__(
        self, model: str, available: Collection[str], trained: Mapping[str, Any], source: str
    ):
        self._intervals = trained.get("intervals", {})
        self._available = set(available)
        self.auto = None
        if model.lower() != AUTO:
            self.formulas = [get_model(model)]
            if not self._seasons(self.formulas[0]):
                remedy = " or use --defaults" if self.formulas[0].defaults else ""
                raise InputError(
                    f"{source} has no coefficients for {model} "
                    f"({', '.join(self.formulas[0].columns)}). "
                    f"Calibrate with --model {model}, give --coefficients{remedy}."
                )
        else:
            offered = [m for m in MODELS.values() if m.coefficients and self._seasons(m)]
            self.formulas = sorted(offered, key=self._expected)
            if AUTO in trained and set(RANGE_COLUMNS) <= self._available:
                self.auto = Auto(trained[AUTO])
            if not self.formulas:
                raise InputError(
                    f"{source} has no model that geosolar knows. Name one with --model."
                )

    def restrict(self, inputs: set[str], holder: str) -> None:
        """Keep the formulas that need no more than `inputs`."""
        first, self.formulas = (
            self.formulas[0],
            [m for m in self.formulas if set(m.inputs) <= inputs],
        )
        if not self.formulas:
            absent = " and ".join(name for name in first.inputs if name not in inputs)
            raise InputError(
                f"{holder} has no {absent}, which the model {first.name} needs. Choose another "
                "--model."
            )

    @property
    def layers(self) -> list[str]:
        """The layers that `run` reads."""
        names = [*RANGE_COLUMNS] if self.auto else []
        for model in self.formulas:
            names += [seasonal(c, season) for season in self._seasons(model) for c in model.columns]
            names += self._error_layers(model)
        return names

    def _seasons(self, model: Model) -> list[str]:
        return [s for s in SEASONS if {seasonal(c, s) for c in model.columns} <= self._available]

    def _error_layers(self, model: Model) -> list[str]:
        names = (f"{model.name}_rmse_withheld", f"{model.name}_rmse")
        return [name for name in names if name in self._available][:1]

    def _expected(self, model: Model) -> float:
        """RMSE at withheld stations; without validation, a place in the usual order of merit."""
        if model.name in self._intervals:
            return float(self._intervals[model.name]["rmse"])
        return 100 + (0 if "sunshine" in model.inputs else {"bc": 1, "hs": 2}.get(model.name, 3))

    def ranges(self, layers: Layers, site: Array) -> Array:
        return np.column_stack([layers[name] for name in RANGE_COLUMNS])[site]

    def run(
        self, days: Days, layers: Layers, site: Array, totals: Array | None = None
    ) -> Estimates:
        """`site` gives each day's place in the layers."""
        result = Estimates.none(len(days))
        if self.auto:
            self.auto.at_site(result, days, self.ranges(layers, site), totals)
        for model in self.formulas:
            rows = np.flatnonzero(self._expected(model) < result.expected)
            part = days if len(rows) == len(days) else days.take(rows)
            values = self._formula(model, part, layers, site[rows])
            result.offer(rows, values, model.name, self._expected(model))
        return result

    def _formula(self, model: Model, days: Days, layers: Layers, site: Array) -> Array:
        coefficients = [
            self._by_date(model, column, days, layers, site) for column in model.columns
        ]
        rs = model.predict(days, coefficients)
        clearness = rs / np.maximum(days.ra, 1e-12)
        names = self._error_layers(model)
        rmse = layers[names[0]][site] if names else np.full(len(days), np.nan)
        stored = self._intervals.get(model.name) if names and "withheld" in names[0] else None
        return np.column_stack([clearness, half_widths(clearness, days.ra, rmse, stored)])

    def _by_date(self, model: Model, column: str, days: Days, layers: Layers, site: Array) -> Array:
        """A coefficient of the day's month, else of its season, else of the year."""
        seasons = self._seasons(model)
        if seasons == [SEASONS[0]]:
            return np.asarray(layers[column][site])
        values = np.full(len(days), np.nan)
        for month in range(1, 13):
            for season in filter(seasons.__contains__, seasons_of(month)):
                rows = np.isnan(values) & (days.month == month)
                values[rows] = layers[seasonal(column, season)][site[rows]]
        return values
