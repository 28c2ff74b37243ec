"""Which columns of a calibration table are mapped, and which of them are kriged together."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.calibration.table import FORMS, MEAN_COLUMNS, RANGE_COLUMNS, models_in
from geosolar.seasons import ANNUAL, SEASONS, seasonal
from geosolar.spatial.station_set import StationSet
from geosolar.spatial.variogram import Variogram

MAPPED_SKILL = ("mbe", "rmse", "confidence")


def _same(values: Array) -> Array:
    return values


@dataclass
class LayerGroup:
    """Columns that are kriged together, with one set of weights, in a space of their own."""

    columns: list[str]
    facts: list[dict[str, Any]]  # what each layer is, for atlas.json
    forward: Callable[[Array], Array] = _same
    backward: Callable[[Array], Array] = _same
    bounds: tuple[Any, Any] = (-np.inf, np.inf)
    season: str = ANNUAL
    # Set once the group is kriged.
    rows: Array = field(init=False)
    values: Array = field(init=False)
    network: StationSet = field(init=False)
    system: Any = field(init=False)

    @property
    def names(self) -> list[str]:
        return [seasonal(column, self.season) for column in self.columns]

    @property
    def is_coefficients(self) -> bool:
        return self.facts[0].get("model", "auto") != "auto" and "form" not in self.facts[0]

    @property
    def is_transformed(self) -> bool:
        return self.backward is not _same

    @property
    def variogram(self) -> Variogram:
        return self.system.variogram

    def layers(self, mean: Array, variance: Array) -> dict[str, tuple[Array, Array]]:
        """Back in the layers' own units; standard errors by the delta method."""
        value, sill = self.backward(mean), self.variogram.sill
        spread: Any
        if not self.is_transformed:
            spread = np.diag(sill)
        else:
            eigenvalues, vectors = np.linalg.eigh(sill)
            steps = (vectors * np.sqrt(np.maximum(eigenvalues, 0))).T * 1e-5
            spread = sum(((self.backward(mean + step) - value) * 1e5) ** 2 for step in steps)
        error = np.sqrt(np.maximum(variance, 0)[:, None] * spread)
        value = np.clip(value, *self.bounds)
        return {name: (value[:, i], error[:, i]) for i, name in enumerate(self.names)}


def layer_groups(table: pd.DataFrame) -> Iterator[LayerGroup]:
    positive: dict[str, Any] = {
        "forward": lambda v: np.log(np.maximum(v, 1e-6)),
        "backward": np.exp,
    }
    spaces: dict[str, dict[str, Any]] = {"rmse": positive, "confidence": {"bounds": (0, 1)}}
    for model in models_in(table):
        about = {"model": model.name, "model_title": model.title}
        facts = [about | {"quantity": c.name, "unit": c.unit} for c in model.coefficients]
        for season in SEASONS if facts else ():
            yield LayerGroup(
                model.columns,
                facts,
                model.to_kriging_space,
                model.from_kriging_space,
                model.bounds,
                season,
            )
        for form in FORMS:
            for name in MAPPED_SKILL:
                unit = "" if name == "confidence" else "MJ m-2 d-1"
                fact = about | {"quantity": name, "unit": unit, "form": form[1:] or "calibrated"}
                yield LayerGroup([f"{model.name}_{name}{form}"], [fact], **spaces.get(name, {}))

    # With shared weights the annual map is the mean of the monthly ones.
    means = [name for name in MEAN_COLUMNS if name in table]
    together = table[means].notna().all(axis=1).sum() >= 0.5 * table[means].count().max()
    for names in [means] if together else [[name] for name in means]:
        facts = [{"quantity": "rs", "unit": "MJ m-2 d-1", "season": name[3:]} for name in names]
        yield LayerGroup(names, facts, bounds=(0, 45))

    about = {"model": "auto", "model_title": "auto"}
    yield LayerGroup([RANGE_COLUMNS[0]], [about | {"quantity": "range", "unit": "°C"}], **positive)
    facts = [about | {"quantity": name[5:], "unit": ""} for name in RANGE_COLUMNS[1:]]
    yield LayerGroup(list(RANGE_COLUMNS[1:]), facts)


def one_by_one(groups: Iterator[LayerGroup]) -> Iterator[LayerGroup]:
    """The papers' way: each column alone, as it is. Scores of our own method do not apply."""
    for group in groups:
        low, high = (np.broadcast_to(edge, len(group.columns)) for edge in group.bounds)
        for i, (column, fact) in enumerate(zip(group.columns, group.facts, strict=True)):
            if fact.get("form") != "withheld" and fact.get("model") != "auto":
                bounds = (0, np.inf) if fact["quantity"] == "rmse" else (low[i], high[i])
                yield LayerGroup([column], [fact], bounds=bounds, season=group.season)
