"""What is constant in time at each cell of a cube."""

import numpy as np
import pandas as pd

from geosolar.arguments import argument, either
from geosolar.arrays import Array
from geosolar.atlas.query import OUTSIDE
from geosolar.auto.ranges import WORLD
from geosolar.cubes.flags import FLAGS
from geosolar.errors import OutsideAtlasError
from geosolar.estimation.sources import Source
from geosolar.spatial.geography import elevation


def planes_of(source: Source, latitude: Array, longitude: Array) -> dict[str, Array]:
    """The source's layers, the place and its `flag`, each in the shape of the coordinates."""
    sites = pd.DataFrame({"latitude": latitude.ravel(), "longitude": longitude.ravel()})
    sampled = source.sample(sites, report=False)

    flag = np.zeros(len(sites))
    for reason, mask in (sampled.refused | sampled.noted).items():
        if reason in FLAGS:
            flag[mask] = FLAGS.index(reason)
    if (flag == FLAGS.index(OUTSIDE)).all():
        own = either("coefficients=", "--defaults or --coefficients")
        raise OutsideAtlasError(
            f"The grid (latitude {latitude.min():g} to {latitude.max():g}, longitude "
            f"{longitude.min():g} to {longitude.max():g}) lies outside the atlas. Give "
            f"{argument('atlas', WORLD)}, another atlas, or {own}."
        )

    altitude = np.zeros(len(sites))
    if "altitude" in source.estimator.inputs:
        altitude = elevation(latitude.ravel(), longitude.ravel())
    place = {"latitude": latitude, "longitude": longitude, "altitude": altitude, "flag": flag}
    planes = sampled.layers | place
    return {name: values.reshape(latitude.shape) for name, values in planes.items()}
