"""90% intervals, from the errors made at withheld stations."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.perceptron import TAIL

_NORMAL = 1.645  # standard deviations to the 95th percentile
#: No interval reaches past this Rs/Ra, unless the estimate itself does.
_CLEAREST = 0.85


@dataclass
class Estimates:
    """Rs/Ra for each day, the distances down and up to the ends of its interval, and the method.

    `expected` is the method's RMSE at withheld stations, by which `auto` chooses.
    """

    values: Array  # days × 3
    method: Array
    expected: Array

    @classmethod
    def none(cls, days: int) -> "Estimates":
        return cls(np.full((days, 3), np.nan), np.full(days, None), np.full(days, np.inf))

    def offer(self, rows: Array, values: Array, method: Any, expected: Any) -> None:
        """Take other estimates on those of `rows` where they exist and should do better."""
        better = np.isfinite(values[:, 0]) & (expected < self.expected[rows])
        self.values[rows[better]] = values[better]
        for own, given in ((self.method, method), (self.expected, expected)):
            own[rows[better]] = given[better] if isinstance(given, np.ndarray) else given

    def radiation(self, ra: Array) -> tuple[Array, Array, Array]:
        """Rs with its lower and upper end, all between 0 and Ra."""
        centre = np.clip(self.values[:, 0], 0, 1)
        high = np.minimum(centre + self.values[:, 2], np.maximum(centre, _CLEAREST))
        return centre * ra, np.maximum(centre - self.values[:, 1], 0) * ra, high * ra


def stretch(predicted: Array, observed: Array) -> list[float]:
    """The factors on each half-width that leave 5% of the withheld days beyond it."""
    known = np.isfinite(predicted[:, 0] + observed)
    error, widths = (observed - predicted[:, 0])[known], predicted[known, 1:]
    factors = np.quantile(np.column_stack([-error, error]) / widths, 1 - TAIL, axis=0)
    return [round(max(float(factor), 0.1), 4) for factor in factors]


def by_clearness(predicted: Array, observed: Array, rmse: float) -> dict[str, Any]:
    """For a formula: the half-widths in bins of its own Rs/Ra, and its RMSE overall."""
    known = np.flatnonzero(np.isfinite(predicted + observed))
    order = known[np.argsort(predicted[known], kind="stable")]
    knots = []
    for rows in np.array_split(order, int(np.clip(len(order) // 500, 1, 20))):
        low, high = np.quantile(observed[rows] - predicted[rows], [TAIL, 1 - TAIL])
        knots.append([predicted[rows].mean(), max(-low, 0), max(high, 0)])
    return {"rmse": round(rmse, 4), "knots": np.round(knots, 4).tolist()}


def half_widths(clearness: Array, ra: Array, rmse: Array, stored: dict[str, Any] | None) -> Array:
    """Days × 2. `rmse` is the local one; with nothing stored, the errors are taken as normal."""
    if not stored:
        return np.repeat((_NORMAL * rmse / np.maximum(ra, 1e-9))[:, None], 2, axis=1)
    at, *sides = np.transpose(stored["knots"])
    local = np.nan_to_num(rmse / stored["rmse"], nan=1)
    return np.column_stack([np.interp(clearness, at, side) * local for side in sides])
