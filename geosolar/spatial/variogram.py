"""The families of variogram, each valid on the sphere, and the empirical variogram."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.spatial.sphere import EARTH_RADIUS, distances


@dataclass(frozen=True)
class Family:
    name: str
    #: Of distance over scale. It may overwrite its argument.
    correlation: Callable[[Array], Array]
    #: The practical range, at which the correlation is down to 5% or to none, in scales.
    range_in_scales: float
    #: Distance is taken through the Earth, on which every family is valid, and not along it.
    on_chords: bool = True
    #: Of the correlation at no distance, per scale.
    slope: float = 0.0


def _exponential(h: Array) -> Array:
    """The correlation at `h`, which is distance over scale, and is overwritten."""
    return np.exp(np.negative(h, out=h), out=h)


def _spherical(h: Array) -> Array:
    np.minimum(h, 1, out=h)
    return 1 - h * (1.5 - 0.5 * h * h)


def _gaussian(h: Array) -> Array:
    return _exponential(np.minimum(h * h, 60))  # any further, and single precision gets slow


def _matern(h: Array) -> Array:
    """Of smoothness 3/2."""
    return (1 + h) * np.exp(-h)


EXPONENTIAL = Family("exponential", _exponential, 3.0, on_chords=False, slope=-1.0)
FAMILIES = {
    family.name: family
    for family in (
        EXPONENTIAL,
        Family("spherical", _spherical, 1.0, slope=-1.5),
        Family("gaussian", _gaussian, 3**0.5),
        Family("matern", _matern, 4.744),
    )
}


def correlation(family: Family, km: Array, scale_km: float) -> Array:
    """At great-circle distances `km`, in their precision."""
    if family.on_chords:
        km = (2 * EARTH_RADIUS) * np.sin(km / (2 * EARTH_RADIUS))
    return family.correlation(km * (1 / float(scale_km)))


@dataclass(frozen=True)
class Variogram:
    """γ(h) = sill·(1 − (1 − nugget)·correlation(h/scale)), for one or more columns.

    `nugget` is a share of the sill, and 1 means no spatial structure. `sill` is the covariance
    matrix of the columns, which share one shape and so one set of kriging weights.
    """

    scale_km: float
    nugget: float
    sill: Array
    family: Family = EXPONENTIAL
    #: For each drift term after the constant, the variance expected of its slope, as a share of
    #: the sill. The smaller, the more the slope is shrunk to zero. None leaves all unshrunk.
    drift: tuple[float, ...] | None = None

    @property
    def range_km(self) -> float:
        return self.scale_km * self.family.range_in_scales

    def correlation(self, km: Array) -> Array:
        """Of the part that is not nugget."""
        return correlation(self.family, km, self.scale_km)

    def semivariance(self, km: Array, column: int = 0) -> Array:
        """At each distance in `km`, with the nugget, in the squared unit of that `column`."""
        shape = 1 - (1 - self.nugget) * self.correlation(km)
        return self.sill[column, column] * shape


def empirical(places: Array, residuals: Array, bins: int = 14) -> tuple[Array, Array]:
    """Mean distance and semivariance of values that have no drift, out to 0.6 of the extent."""
    step = -(-len(places) // 1500)
    places, residuals = places[::step], residuals[::step]
    pairs = np.tri(len(places), k=-1, dtype=bool)
    km = distances(places, places, np.float32)[pairs]
    halves = np.subtract.outer(residuals, residuals)[pairs] ** 2 / 2

    # The bins are narrow near the origin, where the shape matters most.
    bins = int(np.clip(len(km) // 15, 2, bins))
    which = (bins * np.sqrt(km / max(0.6 * km.max(), 1e-9))).astype(int)
    count, km_sum, half_sum = (
        np.bincount(which, weights, minlength=bins)[:bins] for weights in (None, km, halves)
    )
    enough = count > 2
    return km_sum[enough] / count[enough], half_sum[enough] / count[enough]
