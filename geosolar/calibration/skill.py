"""Statistics of estimated against observed values, and the papers' ranking.

`skill` gives the errors, Willmott's d, the confidence index c = r·d and the tests. `vp` ranks
models by them.
"""

import numpy as np
import pandas as pd
from scipy.special import fdtr, stdtr

from geosolar.arrays import Array

#: The statistics that a calibration table carries for each model.
IN_TABLE = ("mbe", "mae", "rmse", "r2", "d", "confidence")


def skill(
    estimated: Array, observed: Array, group: Array | None = None, groups: int = 1
) -> pd.DataFrame:
    """A row of statistics for each group, over the days that have both values.

    MBE is estimated minus observed, and `bias` is MBE over the observed mean. `slope` and
    `intercept` regress estimated on observed. The p-values are two-sided: slope against 1,
    intercept against 0, Student's t on the two means, and F on the two variances.
    """
    estimated, observed = np.asarray(estimated, float), np.asarray(observed, float)
    both = np.isfinite(estimated) & np.isfinite(observed)
    e, o = estimated[both], observed[both]
    which = np.zeros(len(e), dtype=int) if group is None else group[both]
    # Summing each run of one group first is several times quicker than counting every day.
    starts = np.flatnonzero(np.diff(which, prepend=-1))
    group_of_run, lengths = which[starts], np.diff(starts, append=len(which))
    n = np.bincount(group_of_run, lengths, groups).astype(int)

    def each_day(values: Array) -> Array:
        return values[group_of_run].repeat(lengths)

    def mean(values: Array) -> Array:
        return np.bincount(group_of_run, np.add.reduceat(values, starts), groups) / n

    with np.errstate(all="ignore"):
        mean_e, mean_o, mse = mean(e), mean(o), mean((e - o) ** 2)
        de, do = e - each_day(mean_e), o - each_day(mean_o)
        var_e, var_o, covariance = mean(de**2), mean(do**2), mean(de * do)
        r = np.where(var_e > 1e-20, covariance / np.sqrt(var_e * var_o), np.nan)
        d = 1 - mse / mean((np.abs(e - each_day(mean_o)) + np.abs(do)) ** 2)
        slope = covariance / var_o
        intercept = mean_e - slope * mean_o
        slope_error = np.sqrt(var_e * np.maximum(1 - r**2, 0) / ((n - 2) * var_o))
        below = fdtr(n - 1, n - 1, var_e / var_o)
        statistics = {
            "days": n,
            "mean_observed": mean_o,
            "mean_estimated": mean_e,
            "mbe": mean_e - mean_o,
            "bias": mean_e / mean_o - 1,
            "mae": mean(np.abs(e - o)),
            "rmse": np.sqrt(mse),
            "rmse_percent": 100 * np.sqrt(mse) / mean_o,
            "mean_ratio": mean_e / mean_o,
            "r": r,
            "r2": r**2,
            "nse": 1 - mse / var_o,
            "d": d,
            "confidence": r * d,
            "slope": slope,
            "slope_p": p_value((slope - 1) / slope_error, n - 2),
            "intercept": intercept,
            "intercept_p": p_value(intercept / (slope_error * np.sqrt(var_o + mean_o**2)), n - 2),
            "mean_p": p_value((mean_e - mean_o) / np.sqrt((var_e + var_o) / (n - 1)), 2 * n - 2),
            "variance_p": 2 * np.minimum(below, 1 - below),
        }
    return pd.DataFrame(statistics)


def p_value(t: Array, freedom: Array) -> Array:
    """Two-sided, of Student's t."""
    return 2 * stdtr(freedom, -np.abs(t))


def vp(scores: pd.DataFrame) -> pd.Series:
    """Monteiro's ranking: the sum of a model's ranks in RMSE, |bias|, r, d and c. Least is best.

    Values equal to six digits tie, and the next model takes the next whole rank.
    """
    losses = -scores[["r", "d", "confidence"]].assign(
        rmse=-scores["rmse"], bias=-scores["bias"].abs()
    )
    losses = losses.map(lambda value: float(f"{value:.6g}"))
    return losses.rank(method="dense", na_option="bottom").sum(axis=1).astype(int)
