"""Where an estimate's coefficients come from: an atlas, a table, or the user."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.atlas.query import NEAREST_CELL, OUTSIDE, report_places
from geosolar.atlas.store import Atlas
from geosolar.calibration.published import bundled_table
from geosolar.calibration.table import models_in, read_calibration
from geosolar.errors import InputError
from geosolar.estimation.estimator import AUTO, Estimator
from geosolar.feedback import some
from geosolar.files.sources import PathLike
from geosolar.models import get_model
from geosolar.seasons import ANNUAL, seasonal
from geosolar.weather.table import find_station

#: `"default"`, values by name or in order, a calibration table, or its file.
Coefficients: TypeAlias = str | Mapping[str, float] | Sequence[float] | PathLike | pd.DataFrame


@dataclass
class Sampled:
    """Layers at some sites, with the sites that got none, and those that got a stand-in."""

    layers: dict[str, Array]
    refused: dict[str, Array] = field(default_factory=dict)
    noted: dict[str, Array] = field(default_factory=dict)


class FromAtlas:
    needs_longitude = True

    def __init__(self, model: str, atlas: Atlas):
        self.atlas = atlas
        self.estimator = Estimator(model, atlas.layers, atlas.trained, "The atlas")

    def sample(self, sites: pd.DataFrame, report: bool = True) -> Sampled:
        latitude, longitude = sites[["latitude", "longitude"]].to_numpy(float).T
        cells = self.atlas.locate(latitude, longitude)
        if report:
            report_places(cells, self.atlas, latitude, longitude)
        layers = {name: self.atlas.sample(name, cells)[0] for name in self.estimator.layers}
        return Sampled(layers, {OUTSIDE: np.isnan(cells.away)}, {NEAREST_CELL: cells.away > 0})


class FromTable:
    """Each station takes its own rows. A table of one station, or a pooled one, serves all."""

    needs_longitude = False

    def __init__(self, model: str, table: pd.DataFrame, name: str):
        if (twice := table.duplicated(["station", "season"])).any():
            raise InputError(
                f"{name} has two rows for {table['station'][twice].iloc[0]}. Keep one."
            )
        self._name, table = name, table.set_index("station")
        self._stations = table[~table.index.duplicated()]
        self._layers = {}
        for season, rows in table.groupby("season"):
            for known in models_in(table):
                for column in known.columns:
                    self._layers[seasonal(column, season)] = rows[column]
        for column in table.filter(regex="_rmse$"):  # a fit's own error, pooled over its seasons
            self._layers[column] = (table[column] ** 2).groupby(level=0).mean() ** 0.5
        self.estimator = Estimator(model, self._layers, {}, name)

    def sample(self, sites: pd.DataFrame, report: bool = True) -> Sampled:
        codes = list(self._stations.index[:1]) * len(sites)
        if len(self._stations) > 1:
            given = sites.get("station", [""] * len(sites))
            codes = [find_station(self._stations, str(code)) for code in given]
            if not any(codes):
                raise InputError(
                    f"{self._name} has no row for {some(dict.fromkeys(given), 3) or 'a grid'}; it "
                    "has "
                    f"{some(self._stations.index)}. Name one with --station, or `map` the table."
                )
        layers = {n: self._layers[n].reindex(codes).to_numpy(float) for n in self.estimator.layers}
        return Sampled(layers, {"not_in_table": pd.isna(codes)})


def coefficient_source(
    model: str, atlas: Atlas | PathLike | None, coefficients: Coefficients | None
) -> FromAtlas | FromTable:
    if coefficients is None and (model.lower() == AUTO or atlas or get_model(model).coefficients):
        return FromAtlas(model, Atlas.of(atlas))
    if atlas is not None:
        raise InputError(
            "Coefficients come from an atlas or are given, not both. Leave out --atlas."
        )
    default = coefficients is None or (isinstance(coefficients, str) and coefficients == "default")
    if default or isinstance(coefficients, Mapping | list | tuple | np.ndarray):
        return FromTable(
            model, _one_row(model, None if default else coefficients), "The coefficients"
        )
    known = bundled_table(coefficients)
    name = "The table" if isinstance(coefficients, pd.DataFrame) else str(coefficients)
    return FromTable(model, known.table if known else read_calibration(coefficients), name)


def _one_row(name: str, given: Any) -> pd.DataFrame:
    if name.lower() == AUTO:
        raise InputError("Say whose coefficients these are with --model, such as --model hs.")
    model = get_model(name)
    names = [c.name for c in model.coefficients]
    example = ",".join(f"{c.name}={c.start:g}" for c in model.coefficients)
    if given is None and names and not model.defaults:
        raise InputError(f"{model.title} has no published defaults. Give --coefficients {example}.")
    values = (model.defaults or ()) if given is None else given
    if isinstance(values, Mapping):
        named = {key.lower().removeprefix(f"{model.name}_"): value for key, value in values.items()}
        values = [named[n] for n in names] if named.keys() == set(names) else None
    if values is None or len(values) != len(names):
        raise InputError(
            f"{model.title} takes {some(names) or 'no coefficients'}, as in --coefficients "
            f"{example}."
        )
    for c, value in zip(model.coefficients, values, strict=True):
        if not c.low <= value <= c.high:
            raise InputError(
                f"{model.title}: {c.name} = {value:g} must lie within {c.low:g} to {c.high:g}."
            )
    return pd.DataFrame(
        [{"station": "given", "season": ANNUAL} | dict(zip(model.columns, values, strict=True))]
    )
