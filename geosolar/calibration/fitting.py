"""Bounded least squares on Rs, for many groups of days at once."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import lsq_linear

from geosolar.arrays import Array, blocks
from geosolar.models import Days, Model

_MOST_STEPS = 200
_TOLERANCE = 1e-10  # of the squared error
_GROUPS_AT_ONCE = 250


@dataclass
class Fit:
    """A row for each group; NaN coefficients where a group had too few days."""

    coefficients: Array
    errors: Array
    days: Array
    converged: Array

    def on_bound(self, model: Model) -> Array:
        low, high = model.bounds
        near: dict[str, Any] = {"rtol": 1e-6, "atol": 1e-12}
        return np.isclose(self.coefficients, low, **near) | np.isclose(
            self.coefficients, high, **near
        )


@dataclass
class _Problem:
    """Rows sorted by group, with their targets. `floor` is the error that no fit can remove."""

    days: Days
    target: Array
    group: Array
    floor: Array

    def only(self, groups: Array) -> "_Problem":
        rows = np.flatnonzero(groups[self.group])
        renumbered = (np.cumsum(groups) - 1)[self.group[rows]]
        return _Problem(self.days.take(rows), self.target[rows], renumbered, self.floor[groups])

    def sums(self, values: Array) -> Array:
        starts = np.searchsorted(self.group, np.arange(len(self.floor)))
        return np.add.reduceat(values, starts, axis=-1)

    def per_row(self, coefficients: Array) -> Array:
        return np.repeat(coefficients.T, np.bincount(self.group), axis=1)

    def normal_equations(self, jacobian: Array, residuals: Array) -> tuple[Array, Array]:
        size = len(jacobian)
        matrix = np.empty((len(self.floor), size, size))
        for i in range(size):
            matrix[:, i, i:] = matrix[:, i:, i] = self.sums(jacobian[i] * jacobian[i:]).T
        return matrix, self.sums(jacobian * residuals).T


def usable(model: Model, days: Days) -> Array:
    """The days with a measurement, on which the model's formula is defined."""
    rs = model.evaluate(days, [c.start for c in model.coefficients])
    return np.asarray(np.isfinite(rs) & np.isfinite(days.rs) & (days.ra > 0))


def fit(model: Model, days: Days, group: Array, groups: int, min_days: int = 1) -> Fit:
    """Fit each group of rows. Rows whose group is negative are not used."""
    rows = np.flatnonzero(usable(model, days) & (group >= 0))
    count = np.bincount(group[rows], minlength=groups)
    size = len(model.coefficients)
    fitted = np.flatnonzero(count >= max(min_days, size + 1))
    blank = np.full((groups, size), np.nan)
    result = Fit(blank, blank.copy(), count, np.ones(groups, dtype=bool))
    rows = rows[np.isin(group[rows], fitted)]
    rows = rows[np.argsort(group[rows], kind="stable")]
    edges = np.append(0, np.cumsum(count[fitted]))
    for part in blocks(len(fitted), _GROUPS_AT_ONCE) if size else ():
        which, own = fitted[part], rows[edges[part.start] : edges[part.stop]]
        local = np.repeat(np.arange(len(which)), count[which])
        problem = _Problem(days.take(own), days.rs[own], local, np.zeros(len(which)))
        held, start = _held(model, problem), _starts(model, problem)
        if model.range_only:
            problem = _collapsed(problem)
        if model.linear:
            values = _solve_linear(model, problem, held)
        else:
            values, result.converged[which] = _descend(model, problem, start, held)
        result.coefficients[which] = values
        result.errors[which] = _standard_errors(model, problem, values, held, count[which])
    return result


def _held(model: Model, problem: _Problem) -> Array:
    """Groups × coefficients that stay at their starting value."""
    held = np.tile([c.pooled_only for c in model.coefficients], (len(problem.floor), 1))
    if held.any():
        moves = np.diff(problem.days.latitude, prepend=np.nan) != 0
        moves &= np.diff(problem.group, prepend=-1) == 0
        held &= problem.sums(moves.astype(int))[:, None] == 0
    return held


def _collapsed(problem: _Problem) -> _Problem:
    """Where Rs = Ra·f(ΔT), the days of one ΔT act as one day with Ra = √ΣRa²."""
    days = problem.days
    keys, which = np.unique(problem.group * 2**30 + np.rint(days.dt * 1e6), return_inverse=True)
    ra = np.sqrt(np.bincount(which, days.ra**2))
    target = np.bincount(which, days.ra * problem.target) / ra
    group, dt = np.divmod(keys.astype(np.int64), 2**30)
    floor = problem.sums(problem.target**2) - np.bincount(group, target**2)
    merged = Days({"day": np.zeros(len(ra), dtype=int), "ra": ra, "dt": dt / 1e6})
    return _Problem(merged, target, group, np.maximum(floor, 0))


def _jacobian(model: Model, problem: _Problem, values: Array, rs: Array, held: Array) -> Array:
    """Coefficients × rows. A linear model's differences are exact, whatever the step."""
    size = np.where(model.bounds[0] > 0, values, np.maximum(np.abs(values), 0.1))
    steps = np.ones_like(values) if model.linear else 1e-7 * size
    at, step = list(problem.per_row(values)), problem.per_row(steps)
    jacobian = np.empty((len(at), len(rs)))
    for i in range(len(at)):
        moved = [*at[:i], at[i] + step[i], *at[i + 1 :]]
        jacobian[i] = (model.evaluate(problem.days, moved) - rs) / step[i]
    if held.any():
        jacobian[problem.per_row(held)] = 0
    return np.nan_to_num(jacobian, copy=False)


def _inverse(matrix: Array) -> Array:
    """Pseudo-inverses, scaled first so that the coefficients' units do not matter."""
    scale = np.sqrt(np.diagonal(matrix, axis1=1, axis2=2))
    scale = np.where(scale > 0, scale, np.inf)
    outer = scale[:, :, None] * scale[:, None, :]
    return np.asarray(np.linalg.pinv(matrix / outer, rcond=1e-13, hermitian=True) / outer)


def _solve_linear(model: Model, problem: _Problem, held: Array) -> Array:
    values = np.tile([c.start for c in model.coefficients], (len(held), 1))
    rs = model.evaluate(problem.days, values[0])
    jacobian = _jacobian(model, problem, values, rs, held)
    matrix, gradient = problem.normal_equations(jacobian, problem.target - rs)
    start, values = values[0], values + (_inverse(matrix) @ gradient[..., None])[..., 0]
    low, high = model.bounds
    for group in np.flatnonzero(((values < low) | (values > high)).any(axis=1)):
        rows = problem.group == group
        design, target = jacobian[:, rows].T, (problem.target - rs)[rows]
        values[group] = start + lsq_linear(design, target, (low - start, high - start), "bvls").x
    return np.asarray(np.clip(values, low, high))


def _starts(model: Model, problem: _Problem) -> Array:
    groups = len(problem.floor)
    if model.guess is None:
        return np.tile([float(c.start) for c in model.coefficients], (groups, 1))
    edges = np.searchsorted(problem.group, np.arange(groups + 1))
    guesses = [model.guess(problem.days.take(np.arange(a, b))) for a, b in pairwise(edges)]
    return np.asarray(np.clip(guesses, *model.bounds))


def _descend(model: Model, problem: _Problem, start: Array, held: Array) -> tuple[Array, Array]:
    """Levenberg-Marquardt in a box, one step for every unfinished group at a time."""
    low, high = model.bounds
    logarithmic = low > 0
    values, damping = start.astype(float), np.full(len(start), 1e-3)
    cost, converged = np.empty(len(start)), np.zeros(len(start), dtype=bool)
    live = np.arange(len(start))
    rs = model.evaluate(problem.days, problem.per_row(values))
    cost[:] = problem.sums((problem.target - rs) ** 2) + problem.floor
    for _ in range(_MOST_STEPS):
        now = values[live]
        jacobian = _jacobian(model, problem, now, rs, held[live])
        matrix, gradient = problem.normal_equations(jacobian, problem.target - rs)
        pinned = ((now <= low) & (gradient < 0)) | ((now >= high) & (gradient > 0))
        chain = np.where(pinned, 0, np.where(logarithmic, now, 1))
        matrix, gradient = matrix * chain[:, :, None] * chain[:, None, :], gradient * chain
        promised = np.einsum("gi,gij,gj->g", gradient, _inverse(matrix), gradient)
        matrix *= 1 + damping[live, None, None] * np.eye(now.shape[1])
        step = (_inverse(matrix) @ gradient[..., None])[..., 0]
        trial = np.where(logarithmic, now * np.exp(np.clip(step, -3, 3)), now + step).clip(
            low, high
        )
        trial_rs = model.evaluate(problem.days, problem.per_row(trial))
        trial_cost = problem.sums((problem.target - trial_rs) ** 2) + problem.floor
        better = trial_cost < cost[live]
        values[live[better]], cost[live[better]] = trial[better], trial_cost[better]
        rs = np.where(better[problem.group], trial_rs, rs)
        damping[live] *= np.where(better, 0.2, 6)
        done = (promised <= _TOLERANCE * cost[live] + 1e-20) | (damping[live] > 1e8)
        converged[live[done]] = True
        if done.all():
            break
        if done.any():
            rs, problem, live = rs[~done[problem.group]], problem.only(~done), live[~done]
    return values, converged


def _standard_errors(
    model: Model, problem: _Problem, values: Array, held: Array, count: Array
) -> Array:
    """√diag(s²·(JᵀJ)⁻¹); NaN for a coefficient on which the days say nothing."""
    rs = model.evaluate(problem.days, problem.per_row(values))
    residuals = problem.target - rs
    matrix, _ = problem.normal_equations(_jacobian(model, problem, values, rs, held), residuals)
    variance = (problem.sums(residuals**2) + problem.floor) / (count - (~held).sum(axis=1))
    spread = np.diagonal(_inverse(matrix), axis1=1, axis2=2)
    return np.asarray(np.sqrt(np.where(spread > 0, spread, np.nan) * variance[:, None]))
