"""The papers' method: ordinary kriging of one quantity, by PyKrige."""

import numpy as np
from pykrige.ok import OrdinaryKriging

from geosolar.arrays import Array, blocks
from geosolar.spatial.geography import Sites
from geosolar.spatial.sphere import KM_PER_DEGREE
from geosolar.spatial.variogram import Variogram

_BLOCK_ELEMENTS = 2**21  # PyKrige holds several arrays of targets × stations


class ClassicKriging:
    """PyKrige's own fit of an exponential variogram, with stations at one place averaged."""

    def __init__(self, sites: Sites, values: Array):
        places, which = np.unique(
            np.column_stack([sites.longitude, sites.latitude]), axis=0, return_inverse=True
        )
        values = np.bincount(which.ravel(), values) / np.bincount(which.ravel())
        self._mean, self._model = float(values.mean()), None
        self.variogram = Variogram(1.0, 1.0, np.zeros((1, 1)))
        if np.ptp(values) == 0:
            return
        with np.errstate(all="ignore"):
            self._model = OrdinaryKriging(
                *places.T, values, "exponential", coordinates_type="geographic"
            )
        # PyKrige gives the partial sill, and a range of three scales in degrees of arc.
        partial, reach, nugget = map(float, self._model.variogram_model_parameters)
        share = 1.0 if partial < 1e-3 * nugget else max(nugget / (partial + nugget), 1e-8)
        scale = max(reach / 3 * KM_PER_DEGREE, 1e-6)
        self.variogram = Variogram(scale, share, np.array([[partial + nugget]]))

    def predict(self, sites: Sites) -> tuple[Array, Array]:
        """Means, and variances as a share of the sill."""
        mean, variance = np.full(len(sites), self._mean), np.zeros(len(sites))
        if self._model is not None:
            for rows in blocks(len(sites), max(_BLOCK_ELEMENTS // len(self._model.Z), 1)):
                points = sites.longitude[rows], sites.latitude[rows]
                mean[rows], variance[rows] = self._model.execute("points", *points)
            variance /= self.variogram.sill[0, 0]
        return mean[:, None], variance
