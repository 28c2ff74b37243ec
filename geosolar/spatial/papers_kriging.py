"""The papers' method: ordinary kriging of one quantity, by PyKrige."""

from dataclasses import dataclass, replace

import numpy as np
from pykrige.ok import OrdinaryKriging

from geosolar.arrays import Array, blocks
from geosolar.spatial.drift import Sites
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.sphere import KM_PER_DEGREE, distances, unit_vectors
from geosolar.spatial.variogram import Variogram

_LEAST_CORRELATION = 0.05
_BLOCK_ELEMENTS = 2**21  # PyKrige holds several arrays of targets × stations


@dataclass(frozen=True)
class PapersKriging:
    """What `fit_classic` found."""

    variogram: Variogram
    mean: float
    #: None if all the stations have one value.
    model: OrdinaryKriging | None = None

    @property
    def is_flat(self) -> bool:
        """Whether it is all nugget, or its range so short that no station reaches another."""
        if self.model is None:
            return True
        places = unit_vectors(self.model.Y_ADJUSTED, self.model.X_ADJUSTED)
        km = distances(places, places)
        np.fill_diagonal(km, np.inf)
        to_nearest = self.variogram.correlation(np.minimum(km.min(axis=1), 20_000))
        return bool((1 - self.variogram.nugget) * np.median(to_nearest) < _LEAST_CORRELATION)

    def predict(self, sites: Sites) -> tuple[Array, Array]:
        """Means, and variances as a share of the sill."""
        mean, variance = np.full(len(sites), self.mean), np.zeros(len(sites))
        if self.model is not None:
            for rows in blocks(len(sites), max(_BLOCK_ELEMENTS // len(self.model.Z), 1)):
                points = sites.longitude[rows], sites.latitude[rows]
                mean[rows], variance[rows] = self.model.execute("points", *points)
            variance /= self.variogram.sill[0, 0]
        return mean[:, None], variance


def fit_classic(
    sites: Sites, values: Array, options: KrigingOptions, coefficient: str | None = None
) -> PapersKriging:
    """PyKrige's own fit of a variogram, with stations at one place averaged.

    `coefficient` is the name of the column, if it is one to which the user's variogram applies.
    """
    coordinates = np.column_stack([sites.longitude, sites.latitude])
    places, which = np.unique(coordinates, axis=0, return_inverse=True)
    values = np.bincount(which.ravel(), values) / np.bincount(which.ravel())
    mean = float(values.mean())
    if np.ptp(values) == 0:
        return PapersKriging(Variogram(1.0, 1.0, np.zeros((1, 1))), mean)

    # PyKrige takes and gives the partial sill, and the practical range in degrees of arc.
    given = None
    if coefficient and options.range_km and options.nugget:
        sill = options.sill_of(coefficient) or float(values.var(ddof=1))
        given = {"psill": sill * (1 - options.nugget), "nugget": sill * options.nugget}
        given["range"] = options.range_km / KM_PER_DEGREE
    with np.errstate(all="ignore"):
        model = OrdinaryKriging(
            *places.T, values, options.variogram, given, coordinates_type="geographic"
        )

    partial, degrees, nugget = map(float, model.variogram_model_parameters)
    share = 1.0 if partial < 1e-3 * nugget else max(nugget / (partial + nugget), 1e-8)
    family = replace(options.families[0], on_chords=False)
    scale_km = max(degrees * KM_PER_DEGREE / family.range_in_scales, 1e-6)
    variogram = Variogram(scale_km, share, np.array([[partial + nugget]]), family)
    return PapersKriging(variogram, mean, model)
