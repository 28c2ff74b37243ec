"""90% intervals, from the errors made at withheld stations. Everything is in units of Rs/Ra."""

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.perceptron import TAIL
from geosolar.calibration.learned import FormulaErrors

_NORMAL = 1.645  # standard deviations to the 95th percentile
_DAYS_PER_KNOT, _MOST_KNOTS = 500, 20
_SMALLEST_SCALE = 0.1


def interval_scale(predicted: Array, observed: Array) -> tuple[float, float]:
    """The factors on the lower and upper half-width that leave 5% of the days beyond each.

    `predicted` is days × 3: the estimate and its two half-widths.
    """
    known = np.isfinite(predicted[:, 0] + observed)
    estimate, down, up = predicted[known].T
    excess = observed[known] - estimate
    lower = np.quantile(-excess / down, 1 - TAIL)
    upper = np.quantile(excess / up, 1 - TAIL)
    lower, upper = (round(max(float(scale), _SMALLEST_SCALE), 4) for scale in (lower, upper))
    return lower, upper


def errors_by_clearness(predicted: Array, observed: Array, rmse: float) -> FormulaErrors:
    """A formula's half-widths in bins of its own estimate. `rmse` is its error in Rs overall."""
    known = np.flatnonzero(np.isfinite(predicted + observed))
    order = known[np.argsort(predicted[known], kind="stable")]
    bins = int(np.clip(len(order) // _DAYS_PER_KNOT, 1, _MOST_KNOTS))

    knots = []
    for rows in np.array_split(order, bins):
        low, high = np.quantile(observed[rows] - predicted[rows], [TAIL, 1 - TAIL])
        knots.append([predicted[rows].mean(), max(-low, 0), max(high, 0)])
    return FormulaErrors(round(rmse, 4), np.round(knots, 4).tolist())


def half_widths(clearness: Array, ra: Array, rmse: Array, errors: FormulaErrors | None) -> Array:
    """Days × 2, down and up. `rmse` is each day's local one, in MJ m⁻² d⁻¹ like `ra`.

    Without `errors` from withheld stations, they are taken as normal.
    """
    if errors is None:
        width = _NORMAL * rmse / np.maximum(ra, 1e-9)
        return np.column_stack([width, width])

    at, down, up = np.transpose(errors.knots)
    local = np.nan_to_num(rmse / errors.rmse, nan=1)
    return np.column_stack([np.interp(clearness, at, side) * local for side in (down, up)])
