"""The nearest place to each of very many, by a KD-tree."""

from scipy.spatial import KDTree

from geosolar.arrays import Array
from geosolar.spatial.sphere import chord_to_km


def nearest_by_tree(targets: Array, sources: Array) -> tuple[Array, Array]:
    """For each target, the distance to the nearest source in km, and that source's index.

    Both are rows of unit vectors.
    """
    chord, index = KDTree(sources).query(targets, workers=-1)
    return chord_to_km(chord), index
