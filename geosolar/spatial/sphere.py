"""Distances on the sphere, in kilometres."""

import numpy as np

from geosolar.arrays import Array, Values

EARTH_RADIUS = 6371.0
KM_PER_DEGREE = EARTH_RADIUS * np.pi / 180


def unit_vectors(latitude: Values, longitude: Values) -> Array:
    """Places as rows of x, y, z."""
    phi = np.radians(np.asarray(latitude, dtype=float))
    lam = np.radians(np.asarray(longitude, dtype=float))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def distances(rows: Array, columns: Array, dtype: type = np.float64) -> Array:
    """Great-circle distance between every pair of unit vectors."""
    # The haversine is taken in double precision, after which single precision loses nothing.
    left = np.column_stack([-0.5 * rows, np.full(len(rows), 0.5)])
    right = np.vstack([columns.T, np.ones(len(columns))])
    result: Array = (left @ right).astype(dtype, copy=False)
    np.clip(result, 0, 1, out=result)
    np.arcsin(np.sqrt(result, out=result), out=result)
    result *= 2 * EARTH_RADIUS
    return result


def chord_to_km(chord: Array) -> Array:
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1)))


def nearest(targets: Array, sources: Array) -> tuple[Array, Array]:
    """For each target, the distance to the nearest source and its index."""
    if len(targets) < 100:  # not worth importing scipy for
        chords = np.linalg.norm(targets[:, None] - sources, axis=-1)
        return chord_to_km(chords.min(axis=1)), chords.argmin(axis=1)
    from scipy.spatial import KDTree

    chord, index = KDTree(sources).query(targets, workers=-1)
    return chord_to_km(chord), index
