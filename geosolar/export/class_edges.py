"""Round edges for the classes of a map.

Equal classes are the easiest to read, and are kept where they spread the cells well. But a thin
coast can take a whole scale and leave the rest of a map one colour. Classes then take equal steps
in a *rank*, which is the mean of two shares: that of the cells below a value, and that of the
scale. So they are narrow where the cells crowd, and wide in a tail.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from geosolar.arrays import Array

#: The scale leaves out this share of the cells at each end.
_EXTREMES = 0.005
#: No class is narrower than this many standard errors.
_NARROWEST = 1 / 3
#: Equal classes span at least this many, so that differences that mean nothing look small.
_SPAN_IN_ERRORS = 4
#: More classes cannot be told apart in a grey print.
_MOST_EDGES = 10
#: The share of the cells that one class may hold, if the classes are equal and if they are not.
_FULLEST_EQUAL, _FULLEST_UNEQUAL = 0.4, 0.52
#: An unequal class takes a step in rank between these two.
_LEAST_STEP, _GREATEST_STEP = 0.09, 0.18
#: The middle edge lies within one of these shares of the cells from the median. The widest gives
#: the roundest edges, and the narrowest leaves no more than 55% of the cells on either side.
_AROUND_MEDIAN = (0.25, 0.12, 0.045)


def extent(values: Array) -> tuple[float, float]:
    """The least and greatest of some finite values, but for a few extremes."""
    low, high = np.quantile(values, [_EXTREMES, 1 - _EXTREMES])
    return float(low), float(high)


def varies_less_than(error: float, values: Array) -> bool:
    """Whether a layer is flat within its standard error."""
    if not len(values):
        return False
    low, high = extent(values)
    return high - low <= error


def suited_edges(values: Array, error: float, logarithmic: bool) -> list[float]:
    """For finite `values`, whose usual standard error is `error`, or 0 if it is not known.

    A `logarithmic` quantity is classed by ratios, if it is positive and at least doubles.
    """
    if not len(values):
        return _equal_edges(0, 1, 0)
    low, high = extent(values)
    equal = _equal_edges(low, high, error)
    if high - low <= max(error, _negligible(high)):
        return equal

    by_ratios = logarithmic and 0 < 2 * low <= high
    if not by_ratios and _fullest(values, equal) <= _FULLEST_EQUAL:
        return equal

    scale = _RankedScale(values, error, by_ratios)
    choices = [scale.edges(around) for around in _AROUND_MEDIAN]
    return min(choices, key=lambda edges: max(_fullest(values, edges), _FULLEST_UNEQUAL))


def bias_edges(values: Array, error: float) -> list[float]:
    """Alike on both sides of a class around zero, and growing as 1, 2, 5, 10. In MJ m⁻² d⁻¹.

    A bias of tenths and one of several units can then share a scale. It reaches at least 1, so
    that a negligible bias looks it.
    """
    reach = max(float(np.quantile(np.abs(values), 1 - _EXTREMES)) if len(values) else 0, 1)
    sizes: list[float] = []
    for size in _rising((1, 2, 5), max(_NARROWEST * error, 0.1)):
        if len(sizes) >= 3 and size > min(reach, max(sizes[0] * 10, 5)):
            break
        sizes.append(size)
    sizes = sizes[-4:]
    return [-size for size in reversed(sizes)] + sizes


def _equal_edges(low: float, high: float, error: float) -> list[float]:
    least_span = _SPAN_IN_ERRORS * error
    if high - low < _negligible(high):
        least_span = max(least_span, 6 * _negligible(high))
    if high - low < least_span:
        middle = (low + high) / 2
        lowest = 0 if low >= 0 else -np.inf  # no class for what a positive quantity cannot be
        low, high = max(middle - least_span / 2, lowest), middle + least_span / 2

    least_width = max(_NARROWEST * error, (high - low) / (_MOST_EDGES + 1))
    choices = (_multiples(width, low, high) for width in _rising((1, 2, 2.5, 5), least_width))
    return next(edges for edges in choices if len(edges) <= _MOST_EDGES)


class _RankedScale:
    """A layer's values, by their rank from 0 to 1."""

    def __init__(self, values: Array, error: float, by_ratios: bool):
        self._values, self._by_ratios = values, by_ratios
        self._low, self._high = extent(values)
        self._median = float(np.median(values))
        self._narrowest = max(_NARROWEST * error, (self._high - self._low) / 1000)

        # The knots run on past both ends, so that the outermost edges are as round as any.
        of_scale = np.linspace(-0.5, 1.5, 4000)
        if by_ratios:
            self._knots = self._low * (self._high / self._low) ** of_scale
        else:
            self._knots = self._low + (self._high - self._low) * of_scale
        of_cells = np.searchsorted(np.sort(values), self._knots) / len(values)
        self._ranks = (of_cells + of_scale) / 2

    def edges(self, around_median: float) -> list[float]:
        start, end = np.quantile(self._values, [0.5 - around_median, 0.5 + around_median])
        # Cells that hardly differ are not parted by an edge of many digits.
        margin = max(self._narrowest / 20 - (end - start), 0) / 2
        middle = _roundest(start - margin, end + margin)
        return sorted([*self._beyond(middle, -1), middle, *self._beyond(middle, 1)])

    def _beyond(self, edge: float, way: int) -> Iterator[float]:
        """The edges above `edge` if `way` is 1, and those below it if `way` is −1."""
        while True:
            rank = np.interp(edge, self._knots, self._ranks)
            steps = way * np.array([_LEAST_STEP, _GREATEST_STEP])
            widths = way * (np.interp(rank + steps, self._ranks, self._knots) - edge)
            widths = np.maximum(widths, self._narrowest_at(edge) * np.array([1, 1.7]))
            edge = _roundest(*sorted(edge + way * widths))
            if not self._low < edge < self._high:
                return
            yield edge

    def _narrowest_at(self, value: float) -> float:
        """The standard error of a logarithmic quantity is in proportion to it."""
        return self._narrowest * (value / self._median if self._by_ratios else 1)


def _fullest(values: Array, edges: list[float]) -> float:
    """The share of the values that the fullest class holds."""
    return float(np.bincount(np.searchsorted(edges, values)).max() / len(values))


def _negligible(value: float) -> float:
    """A difference too small to be given a colour, whatever the standard error."""
    return 0.01 * abs(value) + 1e-9


def _rising(digits: tuple[float, ...], least: float) -> Iterator[float]:
    """Each of the `digits` times each power of ten, from `least` up."""
    for power in count(math.floor(math.log10(least))):
        numbers = (float(f"{digit}e{power}") for digit in digits)
        yield from (number for number in numbers if number >= least)


def _multiples(step: float, low: float, high: float) -> list[float]:
    times = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [float(f"{step * time:.10g}") for time in times]


def _roundest(low: float, high: float) -> float:
    """The number from `low` to `high` with the fewest digits, and of those the most central."""
    largest = math.ceil(math.log10(max(abs(low), abs(high))))
    steps = (digit * 10.0**power for power in count(largest, -1) for digit in (5, 2, 1))
    numbers = next(filter(None, (_multiples(step, low, high) for step in steps)))
    return min(numbers, key=lambda number: abs(number - (low + high) / 2))
