"""What a map is worth: its error at withheld stations, beside the simpler things that it replaces.

Where the calibration withheld these very stations under this very kriging, its daily errors are
used. Elsewhere the days are no longer at hand, but they are hardly needed: a least-squares fit's
errors are nearly independent of any change of its curve, so another curve's mean square error is
the fit's own plus the mean square distance between the two:

    MSE(other) ≈ MSE(own fit) + mean((Rs_other − Rs_own)²)

The mean is over the station's typical days, those of `atlas.curves`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.atlas.curves import Curves
from geosolar.atlas.plan import MapPlan
from geosolar.atlas.store import Atlas
from geosolar.atlas.surfaces import sites_of
from geosolar.calibration.calibration import Calibration
from geosolar.calibration.columns import models_in
from geosolar.feedback import track
from geosolar.models import Model
from geosolar.spatial.geography import boundaries
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.shapes import distance_outside
from geosolar.spatial.sphere import nearest, unit_vectors
from geosolar.validation.folds import (
    DEFAULT_FOLDS,
    FEWEST_TO_VALIDATE,
    co_located_groups,
    group_k_fold,
    pooled_parts,
)
from geosolar.validation.kriged import WithheldKriging
from geosolar.validation.verdict import Verdict

#: Borders are drawn to a few kilometres, and a station this near to another is the same one.
_BORDER_KM, _SAME_STATION_KM = 15.0, 3.0
#: Of more stations than this, one fold is enough to score.
_MANY_STATIONS = 1200


@dataclass
class _Scored:
    """The rows of one model's fits, and their mean square error by each way of replacing them."""

    table: pd.DataFrame
    squares: dict[str, Array]
    from_days: bool


def appraise(calibration: Calibration, plan: MapPlan) -> dict[str, dict[str, Any]]:
    """The `worth` of atlas.json: a verdict for each model that has coefficients."""
    models = [model for model in models_in(calibration.table) if model.coefficients]
    worth = {}
    for model in track(models, "Scoring the map"):
        table = calibration.table.dropna(subset=model.columns).reset_index(drop=True)
        if len(table):
            worth[model.name] = _verdict(model, table, calibration, plan).to_json()
    return worth


def _verdict(model: Model, table: pd.DataFrame, calibration: Calibration, plan: MapPlan) -> Verdict:
    stations = table["station"].nunique()
    if stations < FEWEST_TO_VALIDATE:
        return Verdict(model.title, stations)

    if _was_withheld_alike(model, table, calibration, plan.kriging):
        scored = _from_days(model, table)
    else:
        seasons = [_from_curves(model, rows, plan.kriging) for _, rows in table.groupby("season")]
        squares = {n: np.concatenate([s.squares[n] for s in seasons]) for n in seasons[0].squares}
        scored = _Scored(pd.concat([s.table for s in seasons], ignore_index=True), squares, False)

    table, squares = scored.table, scored.squares
    kept = np.isfinite(squares["withheld"] + squares["pooled"])
    inside = distance_outside(plan.region, *table[COORDINATES].to_numpy(float).T) <= _BORDER_KM
    if table["station"][kept & inside].nunique() >= FEWEST_TO_VALIDATE:
        kept &= inside
    outside = table["station"][kept & ~inside].nunique()
    if not kept.any():
        return Verdict(model.title, stations)
    table, squares = table[kept], {name: values[kept] for name, values in squares.items()}

    seen = None
    bundled = _bundled_squares(model, table, plan)
    if bundled is not None:
        squares["bundled"], seen = bundled, _seen_by_bundled_atlas(table)

    days = table.reindex(columns=[f"{model.name}_days"]).iloc[:, 0].fillna(1).to_numpy(float)
    basis = "days" if scored.from_days else "fits" if _has_own_error(model, table) else "curves"
    return Verdict.of(model.title, table["station"].to_numpy(), days, squares, basis, seen, outside)


def _was_withheld_alike(
    model: Model, table: pd.DataFrame, calibration: Calibration, options: KrigingOptions
) -> bool:
    validation = calibration.learned.validation or {}
    columns = [f"{model.name}_rmse_withheld", f"{model.name}_rmse_pooled"]
    if validation.get("kriging") != options.to_json() or not set(columns) <= set(table):
        return False
    counts = [s["stations"] for s in validation["scores"] if s["method"] == f"{model.name}_local"]
    return counts[:1] == [table[columns[0]].count()]


def _from_days(model: Model, table: pd.DataFrame) -> _Scored:
    names = ["withheld", "pooled", *(["default"] if model.defaults else [])]
    rmse = table.reindex(columns=[f"{model.name}_rmse_{name}" for name in names])
    return _Scored(table, dict(zip(names, rmse.to_numpy(float).T ** 2, strict=True)), True)


def _from_curves(model: Model, table: pd.DataFrame, options: KrigingOptions) -> _Scored:
    """For the fits of one season."""
    season, everyone = table["season"].iloc[0], np.ones(len(table), dtype=bool)
    sites, curves = sites_of(table, options), Curves.of(model, table, season)
    co_located = co_located_groups(table.set_index("station"))
    fold = group_k_fold(co_located, DEFAULT_FOLDS)

    kriged, pooled = np.full((2, len(table), len(model.columns)), np.nan)
    for number in np.unique(fold)[: 1 if len(table) > _MANY_STATIONS else None]:
        held = fold == number
        if not held.all():
            kriging = WithheldKriging(sites, everyone, ~held, options)
            kriged[held] = kriging.coefficients(model, table, season, co_located)[held]
            for part in pooled_parts(co_located, everyone, held):
                pooled[part] = curves.take(np.flatnonzero(~part)).pooled()

    ways = {"withheld": kriged, "pooled": pooled}
    if model.defaults:
        ways["default"] = np.tile(model.defaults, (len(table), 1))
    own = _own_square(model, table)
    return _Scored(table, {n: own + curves.mean_square_error(c) for n, c in ways.items()}, False)


def _has_own_error(model: Model, table: pd.DataFrame) -> bool:
    return f"{model.name}_rmse" in table and bool(table[f"{model.name}_rmse"].notna().any())


def _own_square(model: Model, table: pd.DataFrame) -> Array:
    """The mean square error of each station's own fit; zero if the table does not say."""
    if not _has_own_error(model, table):
        return np.zeros(len(table))
    return table[f"{model.name}_rmse"].to_numpy(float) ** 2


def _bundled_squares(model: Model, table: pd.DataFrame, plan: MapPlan) -> Array | None:
    """Those of Brazil's atlas at the same stations, for a map of a part of Brazil."""
    atlas = Atlas()
    brazil = boundaries("states").union_all()
    if not set(model.columns) <= atlas.layers.keys() or plan.region.covers(brazil.buffer(-1)):
        return None
    cells = atlas.locate(*table[COORDINATES].to_numpy(float).T)
    if np.isnan(cells.away).any():
        return None

    coefficients = np.column_stack([atlas.sample(name, cells)[0] for name in model.columns])
    squares = np.empty(len(table))
    for season, rows in table.groupby("season").indices.items():
        curves = Curves.of(model, table.iloc[rows], season)
        squares[rows] = curves.mean_square_error(coefficients[rows])
    return squares + _own_square(model, table)


def _seen_by_bundled_atlas(table: pd.DataFrame) -> int:
    """How many of the stations it was made from."""
    stations, its_own = table.drop_duplicates("station"), Atlas().stations
    km, _ = nearest(
        unit_vectors(stations["latitude"], stations["longitude"]),
        unit_vectors(its_own["latitude"], its_own["longitude"]),
    )
    return int((km <= _SAME_STATION_KM).sum())
