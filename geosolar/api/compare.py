"""`compare`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.api.check import screen
from geosolar.arguments import argument
from geosolar.arrays import in_threads
from geosolar.calibration.skill import skill
from geosolar.calibration.stations import MIN_DAYS, Grouping
from geosolar.errors import InputError
from geosolar.export.comparison import write_comparison_figures
from geosolar.export.style import Look
from geosolar.feedback import some, track, warn
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table, write_workbook
from geosolar.models import MODELS, Model, get_model
from geosolar.studies import comparison
from geosolar.studies.comparison import ALL
from geosolar.weather.limits import Limits
from geosolar.weather.quality.report import check_days, report_losses
from geosolar.weather.reading import Weather
from geosolar.weather.table import regions_of, require

_FAMILIES = ("temperature", "rain", "sunshine", "calendar")


@dataclass
class Comparison:
    #: Every statistic by station and model, best first. The station `all` pools them.
    scores: pd.DataFrame
    #: Each fitted coefficient, with its t-test against zero.
    coefficients: pd.DataFrame
    #: Each grouping scored on the finer ones; empty if only one was asked for.
    groupings: pd.DataFrame
    #: RMSE and MBE by region, with default and with calibrated coefficients.
    regions: pd.DataFrame
    #: The checked days, with `scored` and a column `rs_<model>` for each model.
    days: pd.DataFrame

    def write(
        self,
        folder: PathLike,
        *,
        overwrite: bool = False,
        figures: bool = True,
        lang: str = "en",
        formats: tuple[str, ...] = ("png",),
    ) -> None:
        """The tables as CSV and in one workbook, and the figures."""
        check_target(folder, overwrite, folder=True)
        names = ("scores", "coefficients", "groupings", "regions")
        tables = {name: getattr(self, name) for name in names if len(getattr(self, name))}
        with new_folder(folder) as scratch:
            for name, table in tables.items():
                write_table(table, scratch / f"{name}.csv")
            write_workbook(tables, scratch / "comparison.xlsx")
            if figures:
                write_comparison_figures(
                    scratch, self.scores, self.regions, self.days, Look(lang, formats)
                )


def compare(
    weather: Weather,
    *,
    models: Iterable[str] | None = None,
    groups: Sequence[str] = ("station",),
    split: str = "systematic",
    share: float = 0.3,
    seed: int = 0,
    years: Sequence[int] = (),
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
) -> Comparison:
    """Fit models on some days, and score them all on the same others.

    `models` names models or families (`temperature`, `rain`, `sunshine`, `calendar`); by default,
    all that the columns allow. `share` of each station's days is held back: evenly spaced
    (`systematic`), at `random` from `seed`, or its last `years`; or else the `years` listed.
    `groups` are any of `pooled`, `station`, `season` and `month`. The ranking uses `station` if
    it is among them, and otherwise the first.
    """
    screening = screen(weather, limits, correct, "A comparison")
    screened, codes = screening.run(), screening.stations.index
    report_losses(screened)
    days, chosen = screened.days, _allowed(models, screening.table)
    groupings = [Grouping(name, len(codes)) for name in dict.fromkeys(groups)]
    main = next((g for g in groupings if g.name == "station"), groupings[0])
    held = comparison.validation_days(days, split, share, seed, years)
    pairs = [(m, g) for m in chosen for g in groupings if m.coefficients or g is main]
    runs = in_threads(
        lambda pair: comparison.run_trial(*pair, days, held, codes, min_days), pairs, most=2
    )
    trials = list(track(runs, "Fitting models", len(pairs)))

    competes, scored = comparison.common_days(trials, days, held, len(codes))
    fitted = competes[[bool(t.model.coefficients) for t in trials]]
    if not scored.any() or (len(fitted) and not fitted.any()):
        raise InputError(
            f"Too few good days to fit on {min_days} and score on others "
            f"({(np.isfinite(days.rs) & ~held).sum()} "
            f"and {held.sum()} in all). Change {argument('split')} or {argument('years')}, "
            f"or lower {argument('min_days')}."
        )
    observed = np.where(scored, days.rs, np.nan)
    # The pooled row needs the same stations for every model, too.
    pooled = np.asarray((competes == competes[:, [competes.sum(axis=0).argmax()]]).all(axis=0))
    _report(scored, held, codes[~pooled])

    estimates, scores, finer = {}, [], []
    for trial, enters in zip(trials, competes, strict=True):
        model = trial.model
        trial.rs[~enters[days.series]] = np.nan
        if len(groupings) > 1 and model.coefficients:
            finer.append(comparison.on_finer_groupings(trial, groupings, observed, days, codes))
        if trial.grouping is main:
            estimates[model.name, "calibrated" if model.coefficients else "fixed"] = trial.rs
            if model.defaults:
                default = model.predict(days, model.defaults)
                estimates[model.name, "default"] = np.where(np.isnan(trial.rs), np.nan, default)
    region, names = regions_of(screening.stations).fillna(ALL).factorize(sort=True)
    by_region = []
    for (name, form), rs in estimates.items():
        label = {"model": name, "coefficients": form}
        scores.append(comparison.station_scores(rs, observed, days, codes, pooled).assign(**label))
        if get_model(name).defaults:
            table = skill(rs, observed, region[days.series], len(names)).assign(
                region=names, **label
            )
            by_region.append(
                table.loc[
                    table["days"] > 0, ["region", *label, "days", "rmse", "mbe", "confidence"]
                ]
            )
    columns = {f"rs_{name}": rs for (name, form), rs in estimates.items() if form != "default"}
    checked = check_days(screening, screened).assign(scored=scored, dt=days.dt, s=days.s)
    return Comparison(
        comparison.ranked(pd.concat(scores)),
        _stacked([trial.coefficients for trial in trials]),
        _stacked(finer),
        _stacked(by_region),
        pd.concat([checked, pd.DataFrame(columns)], axis=1),
    )


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    tables = [table for table in tables if len(table)]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()


def _allowed(names: Iterable[str] | None, table: pd.DataFrame) -> list[Model]:
    present = {name for name in table if table[name].notna().any()}
    chosen = []
    for name in names.split(",") if isinstance(names, str) else names or _FAMILIES:
        if name in _FAMILIES:
            family = [m for m in MODELS.values() if m.family == name]
            chosen += [m for m in family if set(m.inputs) <= present]
            if names:
                require(table, family[0].inputs, f"A {name} model")
        else:
            chosen.append(get_model(name))
            require(table, chosen[-1].inputs, f"The model {name}")
    return list({model.name: model for model in chosen}.values())


def _report(scored: np.ndarray, held: np.ndarray, apart: pd.Index) -> None:
    if lost := held.sum() - scored.sum():
        warn(
            f"{lost:,} of {held.sum():,} validation days are not scored, because some model has "
            "no value on them (a missing input, or no sunshine under a logarithm). Fewer models "
            "keep more."
        )
    if len(apart):
        warn(
            f"Not every model could be fitted at {some(apart)}, so they are not in the rows `all`."
        )
