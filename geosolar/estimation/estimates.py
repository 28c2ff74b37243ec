"""The best estimate so far for each of a set of days."""

from dataclasses import dataclass, field

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.methods import Method

#: No interval reaches past this Rs/Ra, unless the estimate itself does.
_CLEAREST = 0.85
_NO_METHOD = -1


@dataclass
class Estimates:
    #: Days × 3: Rs/Ra, and the distances down and up to the ends of its 90% interval.
    values: Array
    #: The RMSE of each day's method at withheld stations, by which the better of two is chosen.
    expected_rmse: Array
    #: Each day's position in `methods`, or -1 while it has no estimate.
    method_index: Array
    methods: list[Method] = field(default_factory=list)

    @classmethod
    def none(cls, days: int) -> "Estimates":
        no_method = np.full(days, _NO_METHOD, dtype=np.int16)
        return cls(np.full((3, days), np.nan).T, np.full(days, np.inf), no_method)

    @property
    def clearness(self) -> Array:
        return self.values[:, 0]

    def keep_if_better(self, rows: Array, values: Array, method: Method, rmse: float) -> None:
        """Take another method's `values` on those of `rows` where it has some and does better."""
        better = np.isfinite(values[:, 0]) & (rmse < self.expected_rmse[rows])
        if not better.all():
            rows, values = rows[better], values[better]
        self.revise(rows, values, method)
        self.expected_rmse[rows] = rmse

    def revise(self, rows: Array, values: Array, method: Method) -> None:
        """Take `values` on `rows`, whatever they had."""
        if not len(rows):
            return
        if method not in self.methods:
            self.methods.append(method)
        for own, given in zip(self.values.T, values.T, strict=True):  # quicker than by rows
            own[rows] = given
        self.method_index[rows] = self.methods.index(method)

    def absorb(self, rows: Array, part: "Estimates") -> None:
        """Take in the estimates that were made for `rows` apart."""
        for index, method in enumerate(part.methods):
            own = part.method_index == index
            self.revise(rows[own], part.values[own], method)
        self.expected_rmse[rows] = part.expected_rmse

    def take(self, rows: Array) -> "Estimates":
        return Estimates(
            self.values[rows], self.expected_rmse[rows], self.method_index[rows], list(self.methods)
        )

    def by_method(self, rows: Array) -> list[tuple[Method | None, Array]]:
        """Each method among `rows`, with a mask over them. None stands for no estimate."""
        index = self.method_index[rows]
        methods = [*self.methods, None]
        return [(methods[position], index == position) for position in np.unique(index)]

    def method_names(self) -> Array:
        return np.array([*map(str, self.methods), None], dtype=object)[self.method_index]

    def radiation(self, ra: Array) -> tuple[Array, Array, Array]:
        """Rs with its lower and upper end, all between 0 and `ra`, in MJ m⁻² d⁻¹."""
        centre = np.clip(self.clearness, 0, 1)
        low = np.maximum(centre - self.values[:, 1], 0)
        high = np.minimum(centre + self.values[:, 2], np.maximum(centre, _CLEAREST))
        return centre * ra, low * ra, high * ra
