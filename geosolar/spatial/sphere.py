"""Distances on the sphere in kilometres, and the nearest of some places."""

import numpy as np

from geosolar.arrays import Array, Values, blocks

EARTH_RADIUS = 6371.0
KM_PER_DEGREE = EARTH_RADIUS * np.pi / 180
_PAIRS_AT_ONCE = 2**16  # few enough to stay in the processor's cache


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
    """The distance along the ground, from the straight one between unit vectors."""
    return 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1))


def nearest(targets: Array, sources: Array) -> tuple[Array, Array]:
    """For each target, the distance to the nearest source in km, and that source's index.

    Both are rows of unit vectors, so the nearest source has the largest dot product. Every pair is
    compared, which spares a query the import of scipy. Of sources that are equally far, the first
    is taken.
    """
    places, first = np.unique(sources, axis=0, return_index=True)
    place_axes = np.ascontiguousarray(places.T)
    targets_at_once = max(_PAIRS_AT_ONCE // max(len(places), 1), 1)

    best_two = np.empty((len(targets), 2), dtype=np.intp)
    for block in blocks(len(targets), targets_at_once):
        products = targets[block] @ place_axes
        best_two[block, 0] = products.argmax(axis=1)
        products[np.arange(len(products)), best_two[block, 0]] = -np.inf
        best_two[block, 1] = products.argmax(axis=1)

    # Chords decide between the two: a product's rounding depends on the size of its block.
    one, other = np.sort(first[best_two], axis=1).T
    to_one, to_other = (((targets - sources[i]) ** 2).sum(axis=1) for i in (one, other))
    return chord_to_km(np.sqrt(np.minimum(to_one, to_other))), np.where(
        to_other < to_one, other, one
    )


def longitude_near(longitude: float | Array, middle: float | Array = 0.0) -> Array:
    """The same meridians, numbered within 180° of `middle`. What is not finite stays so.

    >>> longitude_near(np.array([178.0, -179.0]), middle=180).tolist()
    [178.0, 181.0]
    """
    turns = np.floor((longitude - middle + 180) / 360)
    return np.asarray(longitude - 360 * np.where(np.isfinite(turns), turns, 0))


def middle_of(west: Array, east: Array) -> float:
    """The middle of the narrowest band that holds each span from `west` to `east`.

    The band starts within ±180°, and crosses 180° only if that makes it narrower.

    >>> middle_of(np.array([177.0, -180.0]), np.array([180.0, -178.0]))
    179.5
    """
    order = np.argsort(west)
    starts = west[order]
    ends = np.maximum.accumulate(east[order])

    gaps = starts[1:] - ends[:-1]
    gap_around_the_back = starts[0] + 360 - ends[-1]
    if len(gaps) and gaps.max() > gap_around_the_back:
        widest = gaps.argmax()
        start, end = starts[widest + 1], ends[widest] + 360
    else:
        start, end = starts[0], ends[-1]
    return float(longitude_near(start) + (end - start) / 2)
