"""A small neural network that gives a mean and a 90% interval, and is stored as JSON.

It is a multilayer perceptron with rectified linear units. Each feature is held within the range
seen in training and standardised. A missing one is NaN, and counts as its mean::

    layer_0 = (clip(features, low, high) − centre) / scale,    or 0 where missing          (1)
    layer_k = max(layer_(k−1)·weights_k + biases_k, 0)                                     (2)

The last layer has no max. Its three outputs are the `mean`, and the 5% and 95% quantiles `lower`
and `upper` [1]_, which `auto.descent` fits. In Rs/Ra::

    estimate = CENTRE + SCALE·mean                                                         (3)
    down = SCALE·max(mean − lower, _NARROWEST),    up = SCALE·max(upper − mean, _NARROWEST)

References
----------
.. [1] Koenker, R. and Bassett, G. (1978). Regression quantiles. Econometrica 46, 33-50.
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
#: The inputs of the first number of rows stay in the cache, and the layers of the second.
_ROWS_OF_INPUTS, _ROWS_OF_LAYERS = 8192, 1024


@dataclass
class Perceptron:
    #: The names of the inputs, in the order of the first layer's rows.
    features: tuple[str, ...]
    #: 4 × features: each one's centre, scale, lowest and highest value.
    inputs: Array
    weights: list[Array]
    biases: list[Array]

    def predict(self, features: Features, hidden: Collection[str] = ()) -> Array:
        """Rows × 3: Rs/Ra, the distance down to its interval's lower end, and the distance up.

        The `hidden` features count as missing.
        """
        # A feature that is missing throughout adds nothing to the first layer, so it is left out.
        usable = {name: at for at, name in enumerate(features.names) if name not in hidden}
        used = [position for position, name in enumerate(self.features) if name in usable]
        columns = [usable[self.features[position]] for position in used]
        centre, scale, low, high = self.inputs[:, used, None].astype(np.float32)
        layers = _Layers(self, used, min(len(features), _ROWS_OF_LAYERS))

        outputs = np.empty((3, len(features)))
        for rows in blocks(len(features), _ROWS_OF_INPUTS):
            inputs = features.by_feature(columns, rows)
            inputs.clip(low, high, out=inputs)
            inputs -= centre
            inputs /= scale
            np.copyto(inputs, 0, where=np.isnan(inputs))
            for part in blocks(inputs.shape[1], _ROWS_OF_LAYERS):
                outputs[:, rows][:, part] = layers.outputs(inputs[:, part])

        mean, lower, upper = outputs
        down = np.maximum(mean - lower, _NARROWEST)
        up = np.maximum(upper - mean, _NARROWEST)
        return np.array([mean * SCALE + CENTRE, down * SCALE, up * SCALE]).T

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
        return np.add(positive, negative, out=result)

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


class _Layers:
    """What `Perceptron.activations` ends with, in fewer steps, for up to `rows` rows at a time.

    Since max(z + b, 0) = max(z, −b) + b, a layer's biases can be a floor, and then be passed on
    through the next layer's weights. So only the last layer has any to add.
    """

    def __init__(self, network: Perceptron, used: list[int], rows: int):
        """`used` has the positions of the inputs that will be given."""
        self._weights = [layer.T for layer in (network.weights[0][used], *network.weights[1:])]
        self._floors = []
        biases = network.biases[0]
        for weights, own_biases in zip(self._weights[1:], network.biases[1:], strict=True):
            self._floors.append(np.repeat(-biases[:, None], rows, axis=1))
            biases = weights @ biases + own_biases
        self._last_biases = biases[:, None]

    def outputs(self, inputs: Array) -> Array:
        """3 × rows, from standardised inputs × rows."""
        layer = self._weights[0] @ inputs
        for floor, weights in zip(self._floors, self._weights[1:], strict=True):
            np.maximum(layer, floor[:, : layer.shape[1]], out=layer)
            layer = weights @ layer
        return layer + self._last_biases
