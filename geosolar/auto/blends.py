"""Blending an estimate of a day's Rs/Ra with a second one, from sunshine or a satellite.

There are too few stations with either for a network to learn from. So the blend is a mean weighted
by inverse variances [1]_, with the half-widths of the intervals for standard deviations. `width`
is the mean of the first estimate's two, and `half_width` is that of the second::

    share = width² / (width² + half_width²)                                                (1)
    blended clearness = share·clearness + (1 − share)·estimate                             (2)
    blended half-width = interval_scale·half_width·√share                                  (3)

That serves any method: the more an estimate already knows, the narrower it is, and the less it
moves. Without a first estimate the share is 1. These weights are the best for independent errors.
The errors are not independent, so `half_width` is fitted by least squares on the blend's Rs, and
`interval_scale` so that 5% of the days fall beyond each end (`scripts/fit_blends.py`).

A satellite's clearness is taken as it is. That of sunshine is Ångström-Prescott with two more
terms, from the `fraction` n/N and the `height` in km, which is held between 0 and 2::

    clearness = constant + linear·fraction + root·√fraction + per_km·height                (4)
    half_width = when_bright + when_dull·(1 − fraction)                                    (5)

References
----------
.. [1] Bates, J. M. and Granger, C. W. J. (1969). The combination of forecasts. Operational
   Research Quarterly 20, 451-468.
"""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np

from geosolar import bundled
from geosolar.arrays import Array
from geosolar.auto.methods import Input

#: Stands for the half-width, in Rs/Ra, of a formula that has no interval.
_USUAL_HALF_WIDTH = 0.16
_HIGHEST_KM = 2.0


@dataclass(frozen=True)
class SecondEstimate:
    """Arrays with a value a day, in Rs/Ra; NaN on the days without one."""

    clearness: Array
    #: What weighs it against an estimate of that half-width.
    half_width: Array

    def blended(self, estimate: Array) -> Array:
        """Days × 3, like `estimate`: Rs/Ra and two half-widths, which are yet to be scaled."""
        width = np.nan_to_num(estimate[:, 1:].mean(axis=1), nan=_USUAL_HALF_WIDTH)

        # Equations (1) to (3).
        share = width**2 / (width**2 + self.half_width**2)
        share = np.where(np.isnan(estimate[:, 0]), 1, share)
        clearness = share * self.clearness + (1 - share) * np.nan_to_num(estimate[:, 0])
        half_width = self.half_width * np.sqrt(share)
        return np.column_stack([clearness, half_width, half_width])


def of_sunshine(parameters: Array, fraction: Array, altitude: Array) -> SecondEstimate:
    """Equations (4) and (5), from the `fraction` n/N and the altitude in metres."""
    constant, linear, root, per_km, when_bright, when_dull = parameters
    height = np.clip(altitude / 1000, 0, _HIGHEST_KM)
    clearness = constant + linear * fraction + root * np.sqrt(fraction) + per_km * height
    return SecondEstimate(clearness, when_bright + when_dull * (1 - fraction))


def of_satellite(parameters: Array, clearness: Array) -> SecondEstimate:
    """The product's Rs/Ra is taken as it is, so the one parameter is its weight."""
    (half_width,) = parameters
    return SecondEstimate(clearness, np.full(len(clearness), half_width))


@dataclass(frozen=True)
class Blend:
    """What was fitted for one source of second estimates."""

    parameters: Array
    #: The factors on the lower and upper half-width: with a first estimate, and without one.
    interval_scale: tuple[float, float]
    interval_scale_alone: tuple[float, float]
    #: In place of `parameters`, on the days that have no estimate to lean on.
    parameters_alone: Array | None = None

    def parameters_for(self, estimate: Array) -> Array:
        """Parameters × days."""
        alone = self.parameters if self.parameters_alone is None else self.parameters_alone
        return np.where(np.isnan(estimate[:, 0]), *np.array([alone, self.parameters])[..., None])

    def of(self, second: SecondEstimate, estimate: Array) -> Array:
        """Days × 3: Rs/Ra, and the distances down and up to the ends of its 90% interval."""
        values = second.blended(estimate)
        alone = np.isnan(estimate[:, :1])
        values[:, 1:] *= np.where(alone, self.interval_scale_alone, self.interval_scale)
        return values


@cache
def bundled_blend(kind: Input) -> Blend:
    return Blend(**json.loads(bundled.BLENDS.read_text(encoding="utf-8"))[kind])
