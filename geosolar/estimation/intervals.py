"""90% prediction intervals, from the errors made at withheld stations, in units of Rs/Ra.

An interval runs from estimate − down to estimate + up. Below, excess = observed − estimate, and
Q_p is the quantile p over the withheld days.

A network or a blend gives its own `down` and `up`. Each is then multiplied by a factor that leaves
5% of the days beyond it, much as in conformalized quantile regression [1]_::

    lower = Q_0.95(−excess / down),    upper = Q_0.95(excess / up)                         (1)

A formula has none of its own. Its days are sorted by their estimate into equal bins, each of which
gives a knot at its mean estimate::

    down = max(−Q_0.05(excess), 0),    up = max(Q_0.95(excess), 0)                         (2)

On a new day these are interpolated between the knots, and multiplied by::

    local = (rmse / usual_ra) / (errors.rmse / errors.ra)                                  (3)

That is the place's relative error over the whole network's. A calibration without withheld errors
is taken to have normal ones::

    down = up = 1.645·rmse / Ra                                                            (4)

Days are not independent, and a new site may be unlike the stations. So the 90% holds over the
withheld days together, and is no guarantee for one place or season.

References
----------
.. [1] Romano, Y., Patterson, E. and Candès, E. (2019). Conformalized quantile regression.
   Advances in Neural Information Processing Systems 32.
"""

import numpy as np

from geosolar import physics
from geosolar.arrays import Array
from geosolar.auto.perceptron import TAIL
from geosolar.calibration.learned import FormulaErrors
from geosolar.models import Days

_NORMAL = 1.645  # standard deviations to the 95th percentile
_DAYS_PER_KNOT, _MOST_KNOTS = 500, 20
_SMALLEST_SCALE = 0.1
_LATITUDES = np.arange(-90.0, 91)
_RA = np.asarray(physics.extraterrestrial(_LATITUDES[:, None], np.arange(3, 366, 5)))
_USUAL_RA = np.sqrt((_RA**2).mean(axis=1))


def interval_scale(predicted: Array, observed: Array) -> tuple[float, float]:
    """Equation (1): the factors on the lower and the upper half-width.

    `predicted` is days × 3: the estimate and its two half-widths.
    """
    known = np.isfinite(predicted[:, 0] + observed)
    estimate, down, up = predicted.compress(known, axis=0).astype(float).T
    excess = observed[known] - estimate
    lower = np.quantile(-excess / down, 1 - TAIL)
    upper = np.quantile(excess / up, 1 - TAIL)
    lower, upper = (round(max(float(scale), _SMALLEST_SCALE), 4) for scale in (lower, upper))
    return lower, upper


def errors_by_clearness(
    predicted: Array, observed: Array, days: Days, rmse: float
) -> FormulaErrors:
    """Equation (2): a formula's half-widths at its knots. `rmse` is its error in Rs overall."""
    known = np.flatnonzero(np.isfinite(predicted + observed))
    order = known[np.argsort(predicted[known], kind="stable")]
    bins = int(np.clip(len(order) // _DAYS_PER_KNOT, 1, _MOST_KNOTS))

    knots = []
    for rows in np.array_split(order, bins):
        low, high = np.quantile(observed[rows] - predicted[rows], [TAIL, 1 - TAIL])
        knots.append([predicted[rows].mean(), max(-low, 0), max(high, 0)])
    ra = float(np.sqrt(np.mean(_usual_ra(days.latitude[known]) ** 2)))
    return FormulaErrors(round(rmse, 4), np.round(knots, 4).tolist(), round(ra, 3))


def half_widths(clearness: Array, days: Days, rmse: Array, errors: FormulaErrors | None) -> Array:
    """Days × 2, down and up. `rmse` is each day's local one in MJ m⁻² d⁻¹, or NaN for the overall.

    Without `errors` from withheld stations, they are taken as normal, by (4).
    """
    if errors is None:
        width = _NORMAL * rmse / np.maximum(days.ra, 1e-9)
        return np.column_stack([width, width])

    # Equation (3).
    local = rmse / errors.rmse
    if errors.ra:
        # Under a weaker sun, the same error in Rs is a larger one in Rs/Ra.
        local = local * errors.ra / _usual_ra(days.latitude)
    local[np.isnan(local)] = 1

    at, down, up = np.transpose(errors.knots)
    return np.column_stack([local * np.interp(clearness, at, side) for side in (down, up)])


def _usual_ra(latitude: Array) -> Array:
    """The root mean square of Ra through the year, in MJ m⁻² d⁻¹."""
    return np.interp(latitude, _LATITUDES, _USUAL_RA)
