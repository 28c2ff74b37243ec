"""Bounded least squares on Rs, for many groups of days at once.

For each group, the coefficients `values` minimise, within the model's bounds::

    cost = Σ_days (target − rs(values))²                                                   (1)

With J the Jacobian ∂rs/∂values, and r = target − rs, the normal equations have::

    matrix = JᵀJ,    gradient = Jᵀr                                                        (2)

A linear model needs one step, matrix⁻¹·gradient. The others take steps of Levenberg-Marquardt
[1]_, in the logarithm of any coefficient that must be positive::

    step = (matrix + damping·diag(matrix))⁻¹·gradient                                      (3)

A step that lowers (1) is kept, and the damping falls; otherwise the damping rises. The fit ends
when no step helps, or when an undamped one could gain next to nothing::

    possible_gain = gradientᵀ·matrix⁻¹·gradient ≤ _TOLERANCE·cost                          (4)

For n days and p fitted coefficients, the standard errors are::

    errors = √(diag(matrix⁻¹)·cost / (n − p))                                              (5)

They treat the days as independent and ignore the bounds.

References
----------
.. [1] Marquardt, D. W. (1963). An algorithm for least-squares estimation of nonlinear parameters.
   Journal of the Society for Industrial and Applied Mathematics 11, 431-441.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy  # which loads `optimize` only when a fit needs it

from geosolar.arrays import Array, blocks
from geosolar.models import Days, Model

_MOST_STEPS = 200
_TOLERANCE = 1e-10  # of the squared error
_GROUPS_AT_ONCE = 250


@dataclass
class Fit:
    """A row for each group; NaN coefficients where a group had too few days."""

    #: Groups × coefficients: the values, and their standard errors.
    coefficients: Array
    errors: Array
    #: The number of usable days in each group.
    days: Array
    converged: Array

    def on_bound(self, model: Model) -> Array:
        """A mask of the coefficients that ended on a bound."""
        low, high = model.bounds
        on_low = np.isclose(self.coefficients, low, rtol=1e-6, atol=1e-12)
        on_high = np.isclose(self.coefficients, high, rtol=1e-6, atol=1e-12)
        return on_low | on_high


@dataclass
class _Problem:
    """The rows of several groups, sorted by group. Every group has at least one."""

    days: Days
    #: For each row, the Rs to be matched and the number of its group.
    target: Array
    group: Array
    #: For each group, the squared error that no fit can remove.
    floor: Array

    @property
    def groups(self) -> int:
        return len(self.floor)

    def only(self, kept: Array) -> "_Problem":
        """The problem of the groups in the mask `kept`, numbered anew."""
        rows = np.flatnonzero(kept[self.group])
        new_number = np.cumsum(kept) - 1
        group = new_number[self.group[rows]]
        return _Problem(self.days.take(rows), self.target[rows], group, self.floor[kept])

    def sums(self, values: Array) -> Array:
        """Within each group, along the last axis: from … × rows to … × groups."""
        starts = np.searchsorted(self.group, np.arange(self.groups))
        return np.add.reduceat(values, starts, axis=-1)

    def per_row(self, coefficients: Array) -> Array:
        """From groups × coefficients to coefficients × rows."""
        return np.repeat(coefficients.T, np.bincount(self.group), axis=1)

    def squared_error(self, rs: Array) -> Array:
        """Each group's sum of squares, given an estimate for each row."""
        return self.sums((self.target - rs) ** 2) + self.floor

    def normal_equations(self, jacobian: Array, residuals: Array) -> tuple[Array, Array]:
        """Each group's JᵀJ and Jᵀr, from a Jacobian of coefficients × rows."""
        size = len(jacobian)
        matrix = np.empty((self.groups, size, size))
        for i in range(size):
            products = self.sums(jacobian[i] * jacobian[i:]).T
            matrix[:, i, i:] = products
            matrix[:, i:, i] = products
        gradient = self.sums(jacobian * residuals).T
        return matrix, gradient


def usable(model: Model, days: Days) -> Array:
    """The days with a measurement, on which the model's formula is defined."""
    rs = model.evaluate(days, [c.start for c in model.coefficients])
    return np.isfinite(rs) & np.isfinite(days.rs) & (days.ra > 0)


def fit(model: Model, days: Days, group: Array, groups: int, min_days: int = 1) -> Fit:
    """Fit the model's coefficients to each group of days, by least squares on Rs.

    `group` gives each day a number below `groups`, or a negative one to leave it out. A group is
    fitted if it has `min_days` usable days, and more days than there are coefficients.
    """
    size = len(model.coefficients)
    rows = np.flatnonzero(usable(model, days) & (group >= 0))
    count = np.bincount(group[rows], minlength=groups)
    result = Fit(
        coefficients=np.full((groups, size), np.nan),
        errors=np.full((groups, size), np.nan),
        days=count,
        converged=np.ones(groups, dtype=bool),
    )
    if size == 0:
        return result

    fitted = np.flatnonzero(count >= max(min_days, size + 1))
    rows = rows[np.isin(group[rows], fitted)]
    rows = rows[np.argsort(group[rows], kind="stable")]
    first_row = np.append(0, np.cumsum(count[fitted]))

    for block in blocks(len(fitted), _GROUPS_AT_ONCE):
        batch = fitted[block]
        batch_rows = rows[first_row[block.start] : first_row[block.stop]]
        problem = _Problem(
            days=days.take(batch_rows),
            target=days.rs[batch_rows],
            group=np.repeat(np.arange(len(batch)), count[batch]),
            floor=np.zeros(len(batch)),
        )
        held = _held_at_start(model, problem)
        start = _starting_values(model, problem)
        if model.range_only:
            problem = _merge_equal_ranges(problem)

        if model.linear:
            values = _solve_linear(model, problem, held)
        else:
            values, converged = _levenberg_marquardt(model, problem, start, held)
            result.converged[batch] = converged
        result.coefficients[batch] = values
        result.errors[batch] = _standard_errors(model, problem, values, held, count[batch])
    return result


def _held_at_start(model: Model, problem: _Problem) -> Array:
    """A mask of groups × coefficients that stay at their starting value.

    A coefficient that is `pooled_only` can be fitted only where a group spans several latitudes.
    """
    pooled_only = [coefficient.pooled_only for coefficient in model.coefficients]
    held = np.tile(pooled_only, (problem.groups, 1))
    if held.any():
        new_latitude = np.diff(problem.days.latitude, prepend=np.nan) != 0
        same_group = np.diff(problem.group, prepend=-1) == 0
        latitude_changes = problem.sums((new_latitude & same_group).astype(int))
        held &= latitude_changes[:, None] == 0
    return held


def _starting_values(model: Model, problem: _Problem) -> Array:
    """Groups × coefficients: the model's guess from each group's days, if it makes one."""
    if model.guess is None:
        starts = [float(coefficient.start) for coefficient in model.coefficients]
        return np.tile(starts, (problem.groups, 1))

    edges = np.searchsorted(problem.group, np.arange(problem.groups + 1))
    guesses = [
        model.guess(problem.days.take(np.arange(first, end))) for first, end in pairwise(edges)
    ]
    return np.clip(guesses, *model.bounds)


def _merge_equal_ranges(problem: _Problem) -> _Problem:
    """The same problem in far fewer rows, for a model of the form Rs = Ra·f(ΔT).

    A group's days of one ΔT act as one day with Ra = √ΣRa² and Rs = ΣRa·Rs / √ΣRa². Their
    scatter about that day goes into the floor.
    """
    days = problem.days

    # One number holds both the group and ΔT, in millionths of a degree.
    group_and_range = problem.group * 2**30 + np.rint(days.dt * 1e6)
    keys, merged_row = np.unique(group_and_range, return_inverse=True)
    group, microdegrees = np.divmod(keys.astype(np.int64), 2**30)

    ra = np.sqrt(np.bincount(merged_row, days.ra**2))
    target = np.bincount(merged_row, days.ra * problem.target) / ra
    floor = problem.sums(problem.target**2) - np.bincount(group, target**2)

    merged = Days({"day": np.zeros(len(ra), dtype=int), "ra": ra, "dt": microdegrees / 1e6})
    return _Problem(merged, target, group, np.maximum(floor, 0))


def _jacobian(model: Model, problem: _Problem, values: Array, rs: Array, held: Array) -> Array:
    """Coefficients × rows, by forward differences from `rs`, the model's value at `values`."""
    if model.linear:  # its differences are exact, whatever the step
        steps = np.ones_like(values)
    else:
        positive = model.bounds[0] > 0
        steps = 1e-7 * np.where(positive, values, np.maximum(np.abs(values), 0.1))
    row_values = list(problem.per_row(values))
    row_steps = problem.per_row(steps)

    jacobian = np.empty((len(row_values), len(rs)))
    for i, step in enumerate(row_steps):
        moved = row_values.copy()
        moved[i] = row_values[i] + step
        jacobian[i] = (model.evaluate(problem.days, moved) - rs) / step

    if held.any():
        jacobian[problem.per_row(held)] = 0
    return np.nan_to_num(jacobian, copy=False)


def _inverse(matrix: Array) -> Array:
    """Pseudo-inverses, scaled first so that the coefficients' units do not matter."""
    scale = np.sqrt(np.diagonal(matrix, axis1=1, axis2=2))
    scale = np.where(scale > 0, scale, np.inf)
    outer = scale[:, :, None] * scale[:, None, :]
    return np.linalg.pinv(matrix / outer, rcond=1e-13, hermitian=True) / outer


def _solve(matrix: Array, gradient: Array) -> Array:
    """Each group's step (groups × coefficients) from its normal equations."""
    return (_inverse(matrix) @ gradient[..., None])[..., 0]


def _solve_linear(model: Model, problem: _Problem, held: Array) -> Array:
    """One exact step from the start. A group that leaves the bounds is solved again within them."""
    start = np.array([coefficient.start for coefficient in model.coefficients])
    rs = model.evaluate(problem.days, start)
    residuals = problem.target - rs
    jacobian = _jacobian(model, problem, np.tile(start, (problem.groups, 1)), rs, held)
    values = start + _solve(*problem.normal_equations(jacobian, residuals))

    low, high = model.bounds
    out_of_bounds = ((values < low) | (values > high)).any(axis=1)
    for group in np.flatnonzero(out_of_bounds):
        rows = problem.group == group
        step_bounds = low - start, high - start
        step = scipy.optimize.lsq_linear(
            jacobian[:, rows].T, residuals[rows], step_bounds, method="bvls"
        ).x
        values[group] = start + step
    return np.clip(values, low, high)


def _levenberg_marquardt(
    model: Model, problem: _Problem, start: Array, held: Array
) -> tuple[Array, Array]:
    """The fitted values (groups × coefficients), and a mask of the groups that converged.

    All the unfinished groups step together, and each leaves `problem` when it is done.
    """
    values = start.astype(float)
    damping = np.full(problem.groups, 1e-3)
    converged = np.zeros(problem.groups, dtype=bool)
    active = np.arange(problem.groups)
    rs = model.evaluate(problem.days, problem.per_row(values))
    cost = problem.squared_error(rs)

    for _ in range(_MOST_STEPS):
        trial, possible_gain = _damped_step(
            model, problem, values[active], rs, held[active], damping[active]
        )
        trial_rs = model.evaluate(problem.days, problem.per_row(trial))
        trial_cost = problem.squared_error(trial_rs)

        better = trial_cost < cost[active]
        values[active[better]] = trial[better]
        cost[active[better]] = trial_cost[better]
        rs = np.where(better[problem.group], trial_rs, rs)
        damping[active] *= np.where(better, 0.2, 6)

        nothing_to_gain = possible_gain <= _TOLERANCE * cost[active] + 1e-20
        no_step_helps = damping[active] > 1e8
        done = nothing_to_gain | no_step_helps
        converged[active[done]] = True
        if done.all():
            break
        if done.any():
            rs = rs[~done[problem.group]]
            problem = problem.only(~done)
            active = active[~done]
    return values, converged


def _damped_step(
    model: Model, problem: _Problem, values: Array, rs: Array, held: Array, damping: Array
) -> tuple[Array, Array]:
    """The next values to try, and how far each group's squared error would fall undamped.

    A coefficient that must be positive steps in its logarithm. One that presses against a bound
    does not step.
    """
    low, high = model.bounds
    logarithmic = low > 0
    jacobian = _jacobian(model, problem, values, rs, held)
    matrix, gradient = problem.normal_equations(jacobian, problem.target - rs)

    pinned = ((values <= low) & (gradient < 0)) | ((values >= high) & (gradient > 0))
    chain_rule = np.where(logarithmic, values, 1)
    chain_rule[pinned] = 0
    matrix = matrix * chain_rule[:, :, None] * chain_rule[:, None, :]
    gradient = gradient * chain_rule
    possible_gain = np.einsum("gi,gij,gj->g", gradient, _inverse(matrix), gradient)

    # Equation (3).
    matrix *= 1 + damping[:, None, None] * np.eye(values.shape[1])
    step = _solve(matrix, gradient)
    trial = np.where(logarithmic, values * np.exp(np.clip(step, -3, 3)), values + step)
    return trial.clip(low, high), possible_gain


def _standard_errors(
    model: Model, problem: _Problem, values: Array, held: Array, count: Array
) -> Array:
    """Equation (5); NaN for a coefficient on which the days say nothing."""
    rs = model.evaluate(problem.days, problem.per_row(values))
    freedom = count - (~held).sum(axis=1)
    residual_variance = problem.squared_error(rs) / freedom

    jacobian = _jacobian(model, problem, values, rs, held)
    matrix, _ = problem.normal_equations(jacobian, problem.target - rs)
    diagonal = np.diagonal(_inverse(matrix), axis1=1, axis2=2)
    diagonal = np.where(diagonal > 0, diagonal, np.nan)
    return np.sqrt(diagonal * residual_variance[:, None])
