"""SOAP (Vyas and others 2024): Adam, along the principal axes of a layer's recent gradients.

The features of a day are strongly correlated, and plain Adam needs several times as many steps.
"""

import numpy as np

from geosolar.arrays import Array

#: How much of each running mean is renewed at a step.
_MOMENTUM_RENEWAL, _VARIANCE_RENEWAL, _AXES_RENEWAL = 0.05, 0.01, 0.02
_STEPS_BETWEEN_AXES = 25


class Soap:
    """The state of the descent for one matrix of parameters, of `shape` inputs × outputs."""

    def __init__(self, shape: tuple[int, ...]):
        self._steps = 0
        self._momentum, self._variance = np.zeros((2, *shape), np.float32)
        self._input_moments, self._output_moments = (np.zeros((n, n), np.float32) for n in shape)
        self._input_axes, self._output_axes = (np.eye(n, dtype=np.float32) for n in shape)

    def direction(self, gradient: Array) -> Array:
        """Which way is up, with entries of about 1 where the gradient keeps its sign."""
        self._steps += 1
        self._input_moments += _AXES_RENEWAL * (gradient @ gradient.T - self._input_moments)
        self._output_moments += _AXES_RENEWAL * (gradient.T @ gradient - self._output_moments)
        if self._steps % _STEPS_BETWEEN_AXES == 1:
            self._find_axes()

        turned = self._input_axes.T @ gradient @ self._output_axes
        turned += 1e-12  # keeps the moments of idle weights from going subnormal
        self._momentum += _MOMENTUM_RENEWAL * (turned - self._momentum)
        self._variance += _VARIANCE_RENEWAL * (turned * turned - self._variance)

        filled = 1 - (1 - _VARIANCE_RENEWAL) ** self._steps
        scaled = self._momentum / (np.sqrt(self._variance / filled) + 1e-3)
        return np.asarray(self._input_axes @ scaled @ self._output_axes.T)

    def _find_axes(self) -> None:
        """Turn to the present principal axes, and take the running means along."""
        input_axes, output_axes = _axes(self._input_moments), _axes(self._output_moments)
        of_inputs, of_outputs = input_axes.T @ self._input_axes, self._output_axes.T @ output_axes
        self._momentum = of_inputs @ self._momentum @ of_outputs
        self._variance = of_inputs**2 @ self._variance @ of_outputs**2
        self._input_axes, self._output_axes = input_axes, output_axes


def _axes(moments: Array) -> Array:
    return np.asarray(np.linalg.eigh(moments)[1], dtype=np.float32)
