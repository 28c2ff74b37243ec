"""Fitting a Perceptron by AdamW (Loshchilov and Hutter 2019). The same data give the same net."""

from itertools import pairwise

import numpy as np

from geosolar.arrays import Array, blocks
from geosolar.auto.features import Features
from geosolar.auto.perceptron import CENTRE, SCALE, TAIL, Perceptron

_BATCH, _RATE, _DECAY = 512, 0.008, 0.06
_WARM_UP_STEPS = 100
_BATCHES_AT_ONCE = 32
_SAMPLE_FOR_RANGES = 40_000
_INTERVAL_WEIGHT = 0.5
_LEVELS = np.array([TAIL, 1 - TAIL], np.float32)


def fit_perceptron(
    features: Features,
    rows: Array,
    target: Array,
    weight: Array,
    hidden: tuple[int, ...],
    steps: int,
) -> Perceptron:
    """Learn `target`, which is Rs/Ra, on `rows` of the features.

    The mean is fitted by squared error times `weight`, and the two ends by pinball loss.
    `hidden` gives the size of each inner layer.
    """
    random = np.random.default_rng(0)
    sizes = [len(features.names), *hidden, 3]
    parameters, gradient = _Parameters(sizes), _Parameters(sizes)
    momentum, variance = np.zeros((2, len(parameters.flat)), dtype=np.float32)

    inputs = _input_ranges(features.values[random.choice(rows, _SAMPLE_FOR_RANGES)])
    network = Perceptron(features.names, inputs, parameters.weights, parameters.biases)
    for weights in network.weights:
        weights[:] = random.normal(0, len(weights) ** -0.5, weights.shape)
    network.biases[-1][:] = 0, -1, 1

    target = ((target - CENTRE) / SCALE).astype(np.float32)
    weight = (weight / weight[rows].mean()).astype(np.float32)
    for chunk in blocks(steps, _BATCHES_AT_ONCE):
        picked = rows[random.integers(len(rows), size=(chunk.stop - chunk.start, _BATCH))]
        batches = network.standardised(features.values[picked])
        for step, (batch, at) in enumerate(zip(batches, picked, strict=True), chunk.start + 1):
            _find_gradient(network, batch, target[at], weight[at], gradient)
            gradient.flat += 1e-12  # keeps the moments of idle weights from going subnormal

            momentum += 0.1 * (gradient.flat - momentum)
            variance += 0.01 * (gradient.flat * gradient.flat - variance)
            direction = momentum / (np.sqrt(variance / (1 - 0.99**step)) + 1e-5)
            rate = _RATE * min(step / _WARM_UP_STEPS, 1 - step / steps)
            parameters.flat -= rate * (direction + _DECAY * parameters.flat)

    # As rounded for storage, so that validation scores what a user will get.
    return Perceptron.from_json(network.to_json(), features.names)


class _Parameters:
    """All weights and biases in one array, so that a step is one operation, with a view of each."""

    def __init__(self, sizes: list[int]):
        shapes = [*pairwise(sizes), *((size,) for size in sizes[1:])]
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        self.flat = np.zeros(ends[-1], dtype=np.float32)
        parts = np.split(self.flat, ends[:-1])
        views = [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]
        layers = len(sizes) - 1
        self.weights, self.biases = views[:layers], views[layers:]


def _find_gradient(
    network: Perceptron, batch: Array, target: Array, weight: Array, gradient: _Parameters
) -> None:
    """Back-propagate one batch's loss into `gradient`."""
    *layers, slope = network.activations(batch)
    slope -= target[:, None]
    slope[:, 0] *= weight
    slope[:, 1:] = _INTERVAL_WEIGHT * ((slope[:, 1:] > 0) - _LEVELS)

    ones = np.ones(len(batch), np.float32)
    for depth in reversed(range(len(layers))):
        np.matmul(layers[depth].T, slope, out=gradient.weights[depth])
        np.matmul(ones, slope, out=gradient.biases[depth])
        if depth:
            slope = slope @ network.weights[depth].T
            slope *= layers[depth] > 0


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
