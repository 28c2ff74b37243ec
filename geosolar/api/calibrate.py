"""`calibrate` and `validate`."""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from geosolar.api.check import screen
from geosolar.arrays import Array
from geosolar.calibration.stations import MIN_DAYS, Grouping, calibration_rows, skill_columns
from geosolar.calibration.table import RANGE_COLUMNS, TRAINED, TRAINED_FORMAT
from geosolar.errors import InputError
from geosolar.estimation.estimator import AUTO
from geosolar.feedback import some, warn
from geosolar.files.tables import records
from geosolar.models import Model, get_model
from geosolar.spatial.region import isolated
from geosolar.validation.cross_validation import FEWEST_TO_VALIDATE, CrossValidation
from geosolar.validation.scores import ALL, learned, score_table
from geosolar.weather.quality import Limits, Screened, Screening
from geosolar.weather.quality.report import report_losses
from geosolar.weather.reading import Weather
from geosolar.weather.table import regions_of, require

DEFAULT_MODELS = ("hs", "bc", AUTO)
FOLDS = 5


def calibrate(
    weather: Weather,
    *,
    models: Iterable[str] = DEFAULT_MODELS,
    group: str = "station",
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
    withhold: bool = True,
) -> pd.DataFrame:
    """Screen the days and fit the models: a row for each station, with its skill.

    `group` is `station`, `pooled`, `season` or `month`. A station that is skipped, or ends on a
    bound, keeps its row and has the reason in `note`.

    With five or more stations, each is also withheld in turn (the `_withheld` columns), and
    `auto` is trained; `withhold=False` skips both. What is learned from the network as a whole
    travels in the table's `attrs`, and `write_calibration` saves it beside the table.
    """
    formulas, auto = chosen_models(models)
    grouping = Grouping(group, 0)
    screening = _screening(weather, formulas, limits, correct)
    screened, stations = screening.run(), screening.stations
    report_losses(screened)
    grouping.stations = len(stations)
    table = calibration_rows(screened.days, stations.index, formulas, grouping, min_days)
    fitted = table[[f"{model.name}_rmse" for model in formulas]].notna().any(axis=1)
    _report_notes(table, fitted)
    places = stations.reindex(table["station"]).reset_index(drop=True).dropna(axis=1, how="all")
    table = pd.concat([table[["station"]], places, table.drop(columns="station")], axis=1)
    if len(grouping.seasons) == 1:
        table = table.drop(columns="season")
    members = _members(stations)
    if withhold and group == "station" and (members & fitted).sum() >= FEWEST_TO_VALIDATE:
        table = _with_network(table, screening, screened, members, formulas, auto, min_days)
    for name in table.select_dtypes(float).columns.difference(["latitude", "longitude"]):
        # Rounded here, so that mapping this table and mapping its file give the same atlas.
        digits = 6 if any(name in model.columns for model in formulas) else 4
        table[name] = [float(f"{value:.{digits}g}") for value in table[name]]
    return table


def validate(
    weather: Weather,
    *,
    models: Iterable[str] = DEFAULT_MODELS,
    folds: int = FOLDS,
    block_km: float | None = None,
    days: pd.DataFrame | None = None,
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
) -> pd.DataFrame:
    """The error of daily Rs at withheld stations, by method and region.

    Kriging leaves out one station at a time, or with `block_km` its whole block. `auto` is
    trained once for each of `folds`. Beside each model stand its `_default` coefficients, one
    `_national` fit, `_classic` kriging and `_local` calibration, which is not withheld.

    The days that pass quality control are scored, unless `days` lists stations and dates.
    """
    formulas, auto = chosen_models(models)
    screening = _screening(weather, formulas, limits, correct)
    screened, members = screening.run(), _members(screening.stations)
    report_losses(screened)
    good = np.bincount(screened.days.series, np.isfinite(screened.days.rs)) >= min_days
    if (count := (good & members).sum()) < FEWEST_TO_VALIDATE:
        raise InputError(
            f"Withholding stations needs {FEWEST_TO_VALIDATE} with {min_days} good days each, and "
            f"the input has {count}. Use `compare`, which withholds days instead."
        )
    observed = screened.days.rs
    if days is not None:
        listed = pd.MultiIndex.from_arrays([days["station"], pd.to_datetime(days["date"])])
        rows = pd.MultiIndex.from_frame(screening.table[["station", "date"]])
        observed = np.where(rows.isin(listed), screening.days.rs, np.nan)
    withheld = CrossValidation(screening, members, formulas, min_days, folds, block_km).run(auto)
    observed = np.where(members[screened.days.series], observed, np.nan)
    regions = regions_of(screening.stations)
    return score_table(withheld, formulas, screened.days, observed, regions, min_days)


def chosen_models(names: Iterable[str]) -> tuple[list[Model], bool]:
    """The formulas named, and whether `auto` is. It brings `bc`, which it has to beat."""
    names = names.split(",") if isinstance(names, str) else names
    plain = [name.strip().lower() for name in names]
    formulas = dict.fromkeys("bc" if name == AUTO else name for name in plain)
    if not formulas:
        raise InputError("No model was named. See `geosolar models`.")
    return [get_model(name) for name in formulas], AUTO in plain


def _screening(
    weather: Weather, models: list[Model], limits: Limits | None, correct: bool
) -> Screening:
    screening = screen(weather, limits, correct, "Calibration")
    for model in models:
        require(screening.table, model.inputs, f"The model {model.name}")
    return screening


def _members(stations: pd.DataFrame) -> Array:
    alone = isolated(stations["latitude"].to_numpy(), stations["longitude"].to_numpy())
    if alone.any():
        warn(
            "Far from all other stations, so left out of validation: "
            f"{some(stations.index[alone])}."
        )
    return ~alone


def _report_notes(table: pd.DataFrame, fitted: pd.Series) -> None:
    labels = (table["station"] + " " + table["season"]).str.removesuffix(" annual")
    notes = labels + " (" + table["note"].fillna("").str.split(";").str[0] + ")"
    if not fitted.any():
        raise InputError(
            f"No station could be calibrated: {some(notes, 3)}. `geosolar check` shows why days "
            "were lost; --min-days lowers the number needed."
        )
    for rows, verb in ((~fitted, "were skipped"), (fitted & table["note"].notna(), "have a note")):
        if rows.any():
            warn(
                f"{rows.sum()} of {len(table)} fits {verb}: {some(notes[rows], 3)}. See the note "
                "column."
            )


def _with_network(
    table: pd.DataFrame,
    screening: Screening,
    screened: Screened,
    members: Array,
    formulas: list[Model],
    auto: bool,
    min_days: int,
) -> pd.DataFrame:
    """Add the scores at withheld stations, and what they teach."""
    days = screened.days
    withheld = CrossValidation(screening, members, formulas, min_days, FOLDS).run(auto, days)
    columns: dict[str, Any] = {}
    for model in formulas:
        own = table[f"{model.name}_rmse"].notna().to_numpy()[days.series]
        rs = np.where(own, withheld.formulas[model.name], np.nan)
        columns |= skill_columns(model.name, "_withheld", rs, days.rs, days.series, len(table))
    observed = np.where(members[days.series], days.rs, np.nan)
    scores = score_table(
        withheld, formulas, days, observed, regions_of(screening.stations), min_days
    )
    overall = scores[scores["region"] == ALL].set_index("method")["rmse"].to_dict()
    trained = {"format": TRAINED_FORMAT} | learned(withheld, formulas, days, overall)
    trained["validation"] = {"folds": FOLDS, "scores": records(scores)}
    if AUTO in trained and withheld.ranges is not None:
        columns |= dict(zip(RANGE_COLUMNS, withheld.ranges.T, strict=True))
    elif auto:
        reason = (
            "beat no formula at withheld stations"
            if withheld.auto
            else "has too few days to learn from"
        )
        warn(f"The series method {reason}, so `auto` will use the best formula.")
    table = pd.concat([table.drop(columns="note"), pd.DataFrame(columns), table["note"]], axis=1)
    table.attrs[TRAINED] = json.dumps(trained, separators=(",", ":"))
    return table
