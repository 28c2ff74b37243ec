"""The papers' names for ranges of c and r.

They are apart from `skill` because a single query needs them, and must not import pandas or scipy.
"""

import numpy as np

from geosolar.arrays import Array

#: Camargo and Sentelhas (1997): each class of c ends at its limit, read to two decimals.
CONFIDENCE_LIMITS = (0.40, 0.50, 0.60, 0.65, 0.75, 0.85)
CONFIDENCE_EDGES = tuple(round(limit + 0.005, 3) for limit in CONFIDENCE_LIMITS)
CONFIDENCE_CLASSES = ("very poor", "poor", "tolerable", "fair", "good", "very good", "excellent")
#: Hopkins (2002), for |r|.
CORRELATION_EDGES = (0.1, 0.3, 0.5, 0.7, 0.9)
CORRELATION_CLASSES = ("very low", "low", "moderate", "high", "very high", "nearly perfect")


def _classed(values: Array, edges: tuple[float, ...], names: tuple[str, ...]) -> Array:
    """Each value's class among `names`, which has one entry more than the rising `edges`."""
    index = np.where(np.isnan(values), len(names), np.digitize(values, edges))
    return np.array([*names, None], dtype=object)[index]


def confidence_class(c: Array) -> Array:
    """Camargo and Sentelhas's class of each confidence index c = r·d, in words."""
    return _classed(np.asarray(c, float), CONFIDENCE_EDGES, CONFIDENCE_CLASSES)


def correlation_class(r: Array) -> Array:
    """The class of each correlation coefficient, in words."""
    return _classed(np.abs(np.asarray(r, float)), CORRELATION_EDGES, CORRELATION_CLASSES)
