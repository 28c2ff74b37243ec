"""Fitting a Perceptron: its loss, gradients and optimiser. The same data give the same network.

With the `target` y standardised as the network's outputs are, a batch has the loss::

    loss = Σ ½·weight·(y − mean)² + _INTERVAL_WEIGHT·(ρ_0.05(y − lower) + ρ_0.95(y − upper))  (1)
    ρ_τ(u) = τ·u where u ≥ 0, and (τ − 1)·u elsewhere                                      (2)

ρ is the quantile (pinball) loss, whose expectation is least at the quantile τ [1]_.

The optimiser is SOAP [2]_: Adam, along the principal axes of a layer's recent gradients. The
features of a day are strongly correlated, and plain Adam needs several times as many steps. For a
layer's gradient G, with ⟨ ⟩ a running mean::

    input_axes, output_axes = the eigenvectors of ⟨G·Gᵀ⟩ and of ⟨Gᵀ·G⟩                     (3)
    turned = input_axesᵀ·G·output_axes                                                     (4)
    direction = input_axes·[⟨turned⟩ / (√⟨turned²⟩ + 0.001)]·output_axesᵀ                  (5)
    layer ← layer − rate·(direction + decay·layer)                                         (6)

The rate rises for 25 steps, and then falls linearly to 0. Unlike Adam, only ⟨turned²⟩ is corrected
for having started at 0.

References
----------
.. [1] Koenker, R. and Bassett, G. (1978). Regression quantiles. Econometrica 46, 33-50.
.. [2] Vyas, N. and others (2024). SOAP: improving and stabilizing Shampoo using Adam.
   arXiv:2409.11321.
"""

from itertools import pairwise

import numpy as np

from geosolar.arrays import Array
from geosolar.auto.features import Features
from geosolar.auto.perceptron import CENTRE, SCALE, TAIL, Perceptron

BATCH, _RATE = 1024, 0.025
#: Weights decay faster where the examples are fewer: at these rates with this many, and at most.
_DECAY, _AT_EXAMPLES, _MOST_DECAY = 0.2, 100_000, 1.0
#: A longer descent decays no more in all.
_STEPS_AT_FULL_DECAY = 700
_WARM_UP_STEPS = 25
_SAMPLE_FOR_RANGES = 20_000
_INTERVAL_WEIGHT = 0.5
_LEVELS = np.array([TAIL, 1 - TAIL], np.float32)

#: How much of each running mean is renewed at a step.
_MOMENTUM_RENEWAL, _VARIANCE_RENEWAL, _AXES_RENEWAL = 0.05, 0.01, 0.02
_STEPS_BETWEEN_AXES = 25


def fit_perceptron(
    features: Features,
    rows: Array,
    target: Array,
    weight: Array,
    hidden: tuple[int, ...],
    steps: int,
) -> Perceptron:
    """Learn `target`, which is Rs/Ra, on `rows` of the features.

    The mean is fitted by squared error times `weight`, and the two ends by quantile loss.
    `hidden` gives the size of each inner layer.
    """
    random = np.random.default_rng(0)
    sizes = [len(features.names), *hidden, 3]
    # A layer's last row holds its biases.
    layers = [np.zeros((inputs + 1, outputs), np.float32) for inputs, outputs in pairwise(sizes)]
    weights, biases = [layer[:-1] for layer in layers], [layer[-1] for layer in layers]
    for matrix in weights:
        matrix[:] = random.normal(0, len(matrix) ** -0.5, matrix.shape)
    biases[-1][:] = 0, -1, 1

    passes = steps * BATCH // len(rows) + 1
    order = np.concatenate([random.permutation(rows) for _ in range(passes)])
    inputs = _input_ranges(features.values[order[: min(len(rows), _SAMPLE_FOR_RANGES)]])
    network = Perceptron(features.names, inputs, weights, biases)
    optimisers = [Soap(layer.shape) for layer in layers]

    target = ((target - CENTRE) / SCALE).astype(np.float32)
    weight = (weight / weight[rows].mean()).astype(np.float32)
    decay = np.clip(_DECAY * (_AT_EXAMPLES / len(rows)) ** 0.5, _DECAY, _MOST_DECAY).item()
    decay *= min(_STEPS_AT_FULL_DECAY / steps, 1)
    for step, picked in enumerate(order[: steps * BATCH].reshape(steps, BATCH), 1):
        batch = network.standardised(features.values.take(picked, axis=0))
        gradients = _gradients(network, batch, target[picked], weight[picked])
        rate = _RATE * min(step / _WARM_UP_STEPS, 1 - step / steps)
        for layer, optimiser, gradient in zip(layers, optimisers, gradients, strict=True):
            layer -= rate * (optimiser.direction(gradient) + decay * layer)

    # As rounded for storage, so that validation scores what a user will get.
    return Perceptron.from_json(network.to_json(), features.names)


def _gradients(network: Perceptron, batch: Array, target: Array, weight: Array) -> list[Array]:
    """Of equation (1), by back-propagation: a matrix for each layer, as in `fit_perceptron`."""
    *layers, slope = network.activations(batch)
    slope -= target[:, None]
    slope[:, 0] *= weight
    slope[:, 1:] = _INTERVAL_WEIGHT * ((slope[:, 1:] > 0) - _LEVELS)

    gradients, ones = [], np.ones(len(batch), np.float32)
    for depth in reversed(range(len(layers))):
        gradients.append(np.vstack([layers[depth].T @ slope, ones @ slope]))
        if depth:
            slope = slope @ network.weights[depth].T
            slope *= layers[depth] > 0
    return gradients[::-1]


def _input_ranges(sample: Array) -> Array:
    """4 × features: the centre, scale, lowest and highest value of each."""
    ranges = np.empty((4, sample.shape[1]))
    for position, column in enumerate(sample.T):
        known = column[~np.isnan(column)].astype(float)
        if not len(known) or (len(known) == len(column) and not np.ptp(known)):
            ranges[:, position] = 0, 1, 0, 0  # never seen to vary, so it must have no effect
        elif not np.ptp(known):
            ranges[:, position] = 0, 1, known[0], known[0]  # marks that an input is present
        else:
            low, high = np.quantile(known, [0.0005, 0.9995])
            ranges[:, position] = known.mean(), max(known.std(), 1e-3), low, high
    return ranges


class Soap:
    """The state of the descent for one matrix of parameters, of `shape` inputs × outputs."""

    def __init__(self, shape: tuple[int, ...]):
        self._steps = 0
        self._momentum, self._variance = np.zeros((2, *shape), np.float32)
        self._input_moments, self._output_moments = (np.zeros((n, n), np.float32) for n in shape)
        self._input_axes, self._output_axes = (np.eye(n, dtype=np.float32) for n in shape)

    def direction(self, gradient: Array) -> Array:
        """Equation (5), with entries of about 1 where the gradient keeps its sign."""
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
        return self._input_axes @ scaled @ self._output_axes.T

    def _find_axes(self) -> None:
        """Turn to the present principal axes, and take the running means along."""
        input_axes, output_axes = _axes(self._input_moments), _axes(self._output_moments)
        of_inputs, of_outputs = input_axes.T @ self._input_axes, self._output_axes.T @ output_axes
        self._momentum = of_inputs @ self._momentum @ of_outputs
        self._variance = of_inputs**2 @ self._variance @ of_outputs**2
        self._input_axes, self._output_axes = input_axes, output_axes


def _axes(moments: Array) -> Array:
    return np.linalg.eigh(moments).eigenvectors.astype(np.float32, copy=False)
