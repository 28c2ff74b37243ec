"""`compare`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from geosolar.calibration.stations import MIN_DAYS
from geosolar.export.comparison import write_comparison_figures
from geosolar.export.style import Look
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table, write_workbook
from geosolar.studies.comparison import compare_models
from geosolar.studies.holdout import DEFAULT_SEED, DEFAULT_SHARE, DEFAULT_SPLIT, Holdout
from geosolar.studies.trials import choose_models
from geosolar.weather.limits import Limits
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Screening
from geosolar.weather.reading import Weather, read_daily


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
        look = Look.of(lang, formats, figures)
        if not figures:
            warn_unused("no figures are drawn", lang=lang != Look.lang)
        check_target(folder, overwrite, folder=True)
        names = ("scores", "coefficients", "groupings", "regions")
        tables = {name: getattr(self, name) for name in names if len(getattr(self, name))}
        with new_folder(folder) as scratch:
            for name, table in tables.items():
                write_table(table, scratch / f"{name}.csv")
            write_workbook(tables, scratch / "comparison.xlsx")
            if figures:
                write_comparison_figures(scratch, self.scores, self.regions, self.days, look)


def compare(
    weather: Weather,
    *,
    models: Iterable[str] | None = None,
    groups: Sequence[str] = ("station",),
    split: str = DEFAULT_SPLIT,
    share: float = DEFAULT_SHARE,
    seed: int = DEFAULT_SEED,
    years: Sequence[int] = (),
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
    **reading: Unpack[ReadOptions],
) -> Comparison:
    """Fit models on some days, and score them all on the same others.

    Parameters
    ----------
    weather
        Files or a daily table, with measured `rs` in MJ m⁻² d⁻¹.
    models
        Models, or the families `temperature`, `rain`, `sunshine` and `calendar`. By default, all
        that the columns allow.
    groups
        What gets coefficients of its own: any of `pooled`, `station`, `season` and `month`. The
        ranking uses `station` if it is among them, and otherwise the first.
    split
        Which of each station's days are held back for scoring: evenly spaced ones (`systematic`),
        `random` ones, or its last `years`.
    share
        The part that is held back, between 0 and 1.
    seed
        Of the `random` split.
    years
        Hold back these years, in place of `split` and `share`.
    min_days
        The fewest good days on which a station is fitted.
    limits
        The thresholds of quality control.
    correct
        Rescale periods in which a pyranometer had a steady wrong gain, rather than drop them.
    **reading
        The options of `read`.

    Returns
    -------
    Comparison
        The tables of scores and coefficients. Its `write` saves them, with figures.
    """
    holdout = Holdout(split, share, seed, years)
    screening = Screening.of(read_daily(weather, reading), "A comparison", limits, correct)
    chosen = choose_models(models, screening.table)
    tables = compare_models(screening, chosen, list(groups), holdout, min_days)
    return Comparison(
        tables.scores, tables.coefficients, tables.groupings, tables.regions, tables.days
    )
