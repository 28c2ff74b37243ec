"""Choosing the days that a comparison holds back from the fits, to score the models on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.models import Days

SPLITS = ("systematic", "random", "years")
DEFAULT_SPLIT = "systematic"
DEFAULT_SHARE = 0.3
DEFAULT_SEED = 0


@dataclass(frozen=True)
class Holdout:
    """A `share` of each station's days, chosen by `split`; or else the `years` listed."""

    split: str = DEFAULT_SPLIT
    share: float = DEFAULT_SHARE
    seed: int = DEFAULT_SEED
    years: Sequence[int] = ()

    def __post_init__(self) -> None:
        is_wrong = {"split": self.split not in SPLITS, "share": not 0 < self.share < 1}
        if any(is_wrong.values()):
            raise InputError(
                f"{argument('split', self.split)} {argument('share', float(self.share))}: choose "
                f"from {', '.join(SPLITS)}, and a share between 0 and 1.",
                remedy={name: ... for name in is_wrong if is_wrong[name]},
            )
        self._warn_of_unused()

    def _warn_of_unused(self) -> None:
        """An option counts as given when it differs from its default."""
        split = argument("split", self.split)
        share = argument("share", float(self.share))
        seed = argument("seed", self.seed)

        if len(self.years):
            unused = []
            if self.split != DEFAULT_SPLIT:
                unused.append(split)
            if self.share != DEFAULT_SHARE:
                unused.append(share)
            if self.seed != DEFAULT_SEED:
                unused.append(seed)
            if unused:
                warn(
                    f"Ignored {', '.join(unused)}, because {argument('years')} says which days "
                    "are held back. Give one or the other."
                )
        elif self.seed != DEFAULT_SEED and self.split != "random":
            warn(
                f"Ignored {seed}, because {split} draws nothing at random. For a random split, "
                f"give {argument('split', 'random')}."
            )

    def validation_days(self, days: Days) -> Array:
        """A mask of the measured days that are held back. Rows are sorted by station and date."""
        held = np.zeros(len(days), dtype=bool)
        random = np.random.default_rng(self.seed)
        measured = np.flatnonzero(np.isfinite(days.rs))
        station_starts = np.flatnonzero(np.diff(days.series[measured])) + 1

        for rows in np.split(measured, station_starts):
            year = days.year[rows]
            if len(self.years):
                held[rows] = np.isin(year, self.years)
            elif self.split == "years":
                held[rows] = _last_years(year, self.share)
            elif self.split == "random":
                held[rows] = random.permutation(_evenly_spaced(len(rows), self.share))
            else:
                held[rows] = _evenly_spaced(len(rows), self.share)
        return held


def _last_years(year: Array, share: float) -> Array:
    """A mask of the days in the last `share` of a station's years, and at least in the last one."""
    years = np.unique(year)
    count = max(round(share * len(years)), 1)
    return np.isin(year, years[-count:])


def _evenly_spaced(length: int, share: float) -> Array:
    """A mask that is true for `share` of its length, at even intervals."""
    held_so_far = np.floor(np.arange(length + 1) * share + 1e-9)
    return np.diff(held_so_far) > 0
