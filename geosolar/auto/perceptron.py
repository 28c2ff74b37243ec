"""A small neural network that gives a mean and a 90% interval, and is stored as JSON.

Missing inputs are NaN and count as their mean. Inputs are held within the range seen in training.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from geosolar.arrays import Array, blocks

TAIL = 0.05
_BATCH, _RATE, _DECAY = 512, 0.008, 0.04
_CENTRE, _SCALE = 0.55, 0.15  # of the target, Rs/Ra
_INTERVAL_WEIGHT = 0.5


@dataclass
class Perceptron:
    #: Rows of centre, scale, lowest and highest, with a column for each input.
    inputs: Array
    weights: list[Array]
    biases: list[Array]

    def _standardised(self, features: Array) -> Array:
        centre, scale, low, high = self.inputs.astype(np.float32)
        result = features.astype(np.float32)
        # np.clip between arrays, and a masked assignment for NaN, take two to three times as long.
        np.minimum(np.maximum(result, low, out=result), high, out=result)
        result -= centre
        result /= scale
        negative = np.fmin(result, 0)
        return np.asarray(np.add(np.fmax(result, 0, out=result), negative, out=result))

    def _layers(self, first: Array) -> list[Array]:
        layers = [first]
        for weights, biases in zip(self.weights, self.biases, strict=True):
            layer = layers[-1] @ weights
            layer += biases
            layers.append(layer if weights is self.weights[-1] else layer.clip(0, np.inf, layer))
        return layers

    def predict(self, features: Array) -> Array:
        """Rows of mean, distance down to the interval's lower end, and distance up."""
        result = np.empty((len(features), 3))
        for rows in blocks(len(features), 2048):
            result[rows] = self._layers(self._standardised(features[rows]))[-1]
        result[:, 1:] = np.maximum((result[:, 1:] - result[:, :1]) * [-1, 1], 0.05)
        return np.asarray(result * _SCALE + [_CENTRE, 0, 0])

    @classmethod
    def train(
        cls,
        features: Array,
        rows: Array,
        target: Array,
        weight: Array,
        hidden: tuple[int, ...],
        steps: int,
    ) -> "Perceptron":
        """AdamW on `rows`: weighted squared error for the mean, pinball loss for the two ends."""
        random = np.random.default_rng(0)
        sizes = [features.shape[1], *hidden, 3]
        shapes = [*pairwise(sizes), *((size,) for size in sizes[1:])]
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        values, gradient, momentum, variance = np.zeros((4, ends[-1]), dtype=np.float32)

        def parts(flat: Array) -> tuple[list[Array], list[Array]]:
            views = [p.reshape(s) for p, s in zip(np.split(flat, ends[:-1]), shapes, strict=True)]
            return views[: len(hidden) + 1], views[len(hidden) + 1 :]

        net = cls(_input_ranges(features[random.choice(rows, 40_000)]), *parts(values))
        by_weight, by_bias = parts(gradient)
        for weights in net.weights:
            weights[:] = random.normal(0, len(weights) ** -0.5, weights.shape)
        net.biases[-1][:] = 0, -1, 1
        target = ((target - _CENTRE) / _SCALE).astype(np.float32)
        weight = (weight / weight[rows].mean()).astype(np.float32)
        levels, ones = np.array([TAIL, 1 - TAIL], np.float32), np.ones(_BATCH, np.float32)
        for chunk in blocks(steps, 32):
            picked = rows[random.integers(len(rows), size=(chunk.stop - chunk.start, _BATCH))]
            batches = net._standardised(features[picked])
            for step, (batch, at) in enumerate(zip(batches, picked, strict=True), chunk.start + 1):
                *layers, back = net._layers(batch)
                back -= target[at, None]
                back[:, 0] *= weight[at]
                back[:, 1:] = _INTERVAL_WEIGHT * ((back[:, 1:] > 0) - levels)
                for k in reversed(range(len(layers))):
                    np.matmul(layers[k].T, back, out=by_weight[k])
                    np.matmul(ones, back, out=by_bias[k])
                    if k:
                        back = back @ net.weights[k].T
                        back *= layers[k] > 0
                gradient += 1e-12  # keeps the moments of idle weights from going subnormal
                momentum += 0.1 * (gradient - momentum)
                variance += 0.01 * (gradient * gradient - variance)
                rate = _RATE * min(step / 100, 1 - step / steps)
                values -= rate * (
                    momentum / (np.sqrt(variance / (1 - 0.99**step)) + 1e-5) + _DECAY * values
                )
        return cls.from_json(net.to_json())  # as rounded for storage

    def to_json(self) -> dict[str, Any]:
        def listed(array: Array) -> Any:
            return array.astype(float).round(5).tolist()

        return {
            "inputs": listed(self.inputs),
            "weights": list(map(listed, self.weights)),
            "biases": list(map(listed, self.biases)),
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Perceptron":
        weights, biases = (
            [np.array(a, np.float32) for a in stored[k]] for k in ("weights", "biases")
        )
        return cls(np.array(stored["inputs"]), weights, biases)


def _input_ranges(sample: Array) -> Array:
    ranges = np.empty((4, sample.shape[1]))
    for i, column in enumerate(sample.T):
        known = column[~np.isnan(column)].astype(float)
        if not len(known) or (len(known) == len(column) and not np.ptp(known)):
            ranges[:, i] = 0, 1, 0, 0  # never seen to vary, so it must have no effect
        elif not np.ptp(known):
            ranges[:, i] = 0, 1, known[0], known[0]  # marks that another input is present
        else:
            ranges[:, i] = (
                known.mean(),
                max(known.std(), 1e-3),
                *np.quantile(known, [0.0005, 0.9995]),
            )
    return ranges
