"""A small neural network that gives a mean and a 90% interval, and is stored as JSON.

Missing inputs are NaN and count as their mean. Inputs are held within the range seen in training.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from geosolar.arrays import Array, blocks
from geosolar.auto.features import Features

#: The share of days beyond each end of the interval.
TAIL = 0.05
#: The network works on (Rs/Ra − CENTRE) / SCALE.
CENTRE, SCALE = 0.55, 0.15
_NARROWEST = 0.05  # half-width, in units of SCALE
_ROWS_AT_ONCE = 2048


@dataclass
class Perceptron:
    #: The names of the inputs, in the order of the first layer's rows.
    features: tuple[str, ...]
    #: 4 × features: each one's centre, scale, lowest and highest value.
    inputs: Array
    weights: list[Array]
    biases: list[Array]

    def predict(self, features: Features) -> Array:
        """Rows × 3: Rs/Ra, the distance down to its interval's lower end, and the distance up."""
        values = features.in_order(self.features)
        outputs = np.empty((len(values), 3))
        for rows in blocks(len(values), _ROWS_AT_ONCE):
            outputs[rows] = self.activations(self.standardised(values[rows]))[-1]

        mean, lower, upper = outputs.T
        down = np.maximum(mean - lower, _NARROWEST)
        up = np.maximum(upper - mean, _NARROWEST)
        return np.column_stack([mean * SCALE + CENTRE, down * SCALE, up * SCALE])

    def standardised(self, values: Array) -> Array:
        """Features in units of their spread, with 0 where they are missing."""
        centre, scale, low, high = self.inputs.astype(np.float32)
        result = values.astype(np.float32)
        # np.clip between arrays, and a masked assignment for NaN, take two to three times as long.
        np.maximum(result, low, out=result)
        np.minimum(result, high, out=result)
        result -= centre
        result /= scale
        negative = np.fmin(result, 0)
        positive = np.fmax(result, 0, out=result)
        return np.asarray(np.add(positive, negative, out=result))

    def activations(self, standardised: Array) -> list[Array]:
        """The values at every layer. The last has the mean and the interval's two ends."""
        layers = [standardised]
        for weights, biases in zip(self.weights, self.biases, strict=True):
            layer = layers[-1] @ weights
            layer += biases
            if weights is not self.weights[-1]:
                layer.clip(0, np.inf, out=layer)
            layers.append(layer)
        return layers

    def to_json(self) -> dict[str, Any]:
        def listed(array: Array) -> Any:
            return array.astype(float).round(5).tolist()

        return {
            "features": list(self.features),
            "inputs": listed(self.inputs),
            "weights": list(map(listed, self.weights)),
            "biases": list(map(listed, self.biases)),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], known: Collection[str]) -> "Perceptron":
        """Raises ValueError if the network wants a feature that is not among the `known`."""
        features = tuple(stored["features"])
        for name in features:
            if name not in known:
                raise ValueError(f"no feature is called {name!r}")
        weights = [np.array(layer, np.float32) for layer in stored["weights"]]
        biases = [np.array(layer, np.float32) for layer in stored["biases"]]
        return cls(features, np.array(stored["inputs"]), weights, biases)
