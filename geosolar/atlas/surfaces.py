"""From a calibration table to a value and a standard error for each layer at any place."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import either
from geosolar.arrays import Array
from geosolar.calibration.table import FORMS, MEAN_COLUMNS, RANGE_COLUMNS, models_in
from geosolar.errors import InputError
from geosolar.feedback import some, track, warn
from geosolar.seasons import ANNUAL, SEASONS, seasonal
from geosolar.spatial.classic import ClassicKriging
from geosolar.spatial.geography import Sites
from geosolar.spatial.station_set import StationSet
from geosolar.spatial.variogram import MIN_STATIONS, Variogram

FEWEST_STATIONS = 3
MAPPED_SKILL = ("mbe", "rmse", "confidence")


def station_noise(days: Array) -> Array:
    """A station's share of the nugget: 1 with a thousand days, and more with fewer."""
    return np.asarray((1 + 300 / np.maximum(np.nan_to_num(days, nan=1000), 1)) / 1.3)


def sites_of(table: pd.DataFrame) -> Sites:
    return Sites(*(table[name].to_numpy(float) for name in ("latitude", "longitude", "altitude")))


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


def _layer_groups(table: pd.DataFrame) -> Iterator[LayerGroup]:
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


def _one_by_one(groups: Iterator[LayerGroup]) -> Iterator[LayerGroup]:
    """The papers' way: each column alone, as it is. Scores of our own method do not apply."""
    for group in groups:
        low, high = (np.broadcast_to(edge, len(group.columns)) for edge in group.bounds)
        for i, (column, fact) in enumerate(zip(group.columns, group.facts, strict=True)):
            if fact.get("form") != "withheld" and fact.get("model") != "auto":
                bounds = (0, np.inf) if fact["quantity"] == "rmse" else (low[i], high[i])
                yield LayerGroup([column], [fact], bounds=bounds, season=group.season)


class Surfaces:
    """Every layer that a table's columns allow, kriged. The table has places and altitudes."""

    def __init__(self, table: pd.DataFrame, classic: bool = False):
        self.classic, self.groups = classic, []
        sites, networks, thin = sites_of(table), {}, []
        noise = station_noise(
            table["days"].to_numpy(float) if "days" in table else np.full(len(table), np.nan)
        )
        wanted = [
            group
            for group in (_one_by_one(_layer_groups(table)) if classic else _layer_groups(table))
            if group.columns
            and set(group.columns) <= set(table)
            and group.season in set(table["season"])
        ]
        for group in track(wanted, "Fitting variograms"):
            values = table[group.columns].to_numpy(float)
            rows = np.flatnonzero(
                np.isfinite(values).all(axis=1) & (table["season"] == group.season)
            )
            if len(np.unique(sites.places[rows], axis=0)) < FEWEST_STATIONS:
                thin += group.names if len(rows) else []
                continue
            if (key := rows.tobytes()) not in networks:
                networks[key] = StationSet(sites.take(rows), noise[rows])
            group.rows, group.values, group.network = (
                rows,
                group.forward(values[rows]),
                networks[key],
            )
            if classic:
                group.system = ClassicKriging(group.network.sites, group.values[:, 0])
            else:
                group.system = group.network.krige(group.values)
            self.groups.append(group)
        if not any(group.is_coefficients for group in self.groups):
            instead = either("`geosolar.estimate(coefficients=...)`", "`estimate --table`")
            raise InputError(
                f"A map needs coefficients at {FEWEST_STATIONS} or more different places in or "
                f"near the region. Add stations, or use the table as it is with {instead}."
            )
        if thin:
            warn(f"Not mapped, having under {FEWEST_STATIONS} stations: {some(thin)}.")
        self._report_flat()

    def _report_flat(self) -> None:
        few = [n for t in self.groups if len(t.rows) < MIN_STATIONS for n in t.names]
        flat = [n for t in self.groups if t.variogram.nugget >= 1 for n in t.names if n not in few]
        if few:
            result = "are unreliable" if self.classic else "show the stations' mean"
            warn(
                f"Under {MIN_STATIONS} stations are too few for a variogram: {some(few)} {result}."
            )
        if flat:
            warn(
                f"No spatial structure (pure nugget) in {some(flat)}: mapped as mean and drift "
                "alone."
            )

    def at(self, sites: Sites, dtype: type = np.float64) -> dict[str, tuple[Array, Array]]:
        """Value and standard error of each layer."""
        layers: dict[str, tuple[Array, Array]] = {}
        for network in dict.fromkeys(group.network for group in self.groups):
            groups = [group for group in self.groups if group.network is network]
            systems = [group.system for group in groups]
            if self.classic:
                results = [system.predict(sites) for system in systems]
            else:
                results = network.predict(systems, sites, dtype)
            for group, result in zip(groups, results, strict=True):
                layers |= group.layers(*result)
        return layers

    def describe(self) -> dict[str, dict[str, Any]]:
        """Each layer's entry in atlas.json."""
        layers = {}
        for group in self.groups:
            shape = group.variogram
            for i, (name, fact) in enumerate(zip(group.names, group.facts, strict=True)):
                layers[name] = (
                    {"season": group.season}
                    | fact
                    | {
                        "stations": len(group.rows),
                        "variogram": {
                            "model": "exponential",
                            "scale_km": round(shape.scale_km, 1),
                            "nugget_share": round(shape.nugget, 4),
                            "sill": float(f"{shape.sill[i, i]:.4g}"),
                            "transformed": group.is_transformed,
                        },
                        "drift": {} if self.classic else group.network.drift.describe(),
                    }
                )
        return layers
