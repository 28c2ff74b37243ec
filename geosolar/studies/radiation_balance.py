"""The coefficients of the radiation balance, fitted where its components were measured."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from geosolar import physics
from geosolar.arrays import Array

_FEWEST_DAYS = 10


@dataclass
class Conditions:
    """What the balance needs of each day, besides Rs."""

    rso: Array
    tmax: Array
    tmin: Array
    ea: Array

    def take(self, rows: Array) -> "Conditions":
        return Conditions(self.rso[rows], self.tmax[rows], self.tmin[rows], self.ea[rows])

    def longwave(self, rs: Array, coefficients: Sequence[float]) -> Array:
        """Each day's Rnl from its `rs`, both in MJ m⁻² d⁻¹. `coefficients` are a, b, c, d."""
        return np.asarray(
            physics.net_longwave(rs, self.rso, self.tmax, self.tmin, self.ea, tuple(coefficients))
        )


def _levenberg_marquardt(
    formula: Callable[[Array], Array], observed: Array, start: Sequence[float]
) -> tuple[Array, Array] | None:
    """Values and standard errors; None if too few days were measured."""
    rows = np.isfinite(formula(np.array(start)) + observed)
    if rows.sum() < _FEWEST_DAYS:
        return None
    result = least_squares(lambda values: (formula(values) - observed)[rows], start, method="lm")
    variance = 2 * result.cost / (rows.sum() - len(start))
    return result.x, np.sqrt(np.diag(np.linalg.pinv(result.jac.T @ result.jac)) * variance)


def fit_balance(
    rs: Array, rns: Array, rnl: Array, rn: Array, conditions: Conditions
) -> dict[str, tuple[float, float]]:
    """Value and standard error of `albedo`, `a` to `d` and `beta`, as far as the data allow.

    The two brackets of Rnl multiply, so only three of a to d can be told apart. As in FAO-56,
    c − d is held at 1, which makes the cloud factor 1 under a clear sky.
    """
    fitted: dict[str, tuple[float, float]] = {}
    for names, formula, observed, start in (
        (["albedo"], lambda v: physics.net_shortwave(rs, v[0]), rns, [0.23]),
        (
            ["a", "b", "c"],
            lambda v: conditions.longwave(rs, [*v, v[2] - 1]),
            rnl,
            [0.34, 0.14, 1.35],
        ),
        (["beta"], lambda v: v[0] * rs, rn, [0.6]),
    ):
        if result := _levenberg_marquardt(formula, observed, start):
            fitted |= {
                name: (float(v), float(e)) for name, v, e in zip(names, *result, strict=True)
            }
            if "c" in names:
                fitted["d"] = fitted["c"][0] - 1, fitted["c"][1]
    return fitted
