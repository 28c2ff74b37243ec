"""Which stations are withheld together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.spatial.co_located import same_place
from geosolar.spatial.region import isolated
from geosolar.spatial.sphere import KM_PER_DEGREE, unit_vectors

FEWEST_TO_VALIDATE = 5
DEFAULT_FOLDS = 5
_FEW_GROUPS = 40


@dataclass(frozen=True)
class Folds:
    """Arrays with a value for each station."""

    #: The stations that take part. The others neither teach nor get estimates.
    validated: Array
    #: One label for stations that share a place or a pyranometer.
    twins: Array
    #: One label for stations that kriging leaves out together: twins, or a whole block.
    groups: Array
    #: The fold, from 0; -1 for a station that takes no part.
    fold: Array

    @classmethod
    def of(
        cls, stations: pd.DataFrame, validated: Array, count: int, block_km: float | None = None
    ) -> "Folds":
        """Deal the stations that the mask `validated` marks into `count` folds.

        With `block_km`, the stations in a square of that side stay together.
        """
        twins = groups = twins_of(stations)
        if block_km is not None:
            first_twin = np.unique(twins, return_index=True)[1][twins]
            groups = blocks_of(stations, block_km)[first_twin]

        labels, dense = np.unique(groups[validated], return_inverse=True)
        if count < 2 or len(labels) < 2:
            raise InputError(
                f"Validation needs two or more {argument('folds')}, and stations in two or more "
                "places or blocks."
            )
        fold = np.full(len(stations), -1)
        fold[validated] = deal(dense, count)
        return cls(validated, twins, groups, fold)


def pooled_parts(groups: Array, validated: Array, held: Array) -> list[Array]:
    """Masks of the `held` stations that one pooled fit leaves out together.

    Kriging leaves out one group at a time. Among few groups, a pooled fit that lacked the whole
    fold would lose for that alone.
    """
    if len(np.unique(groups[validated])) > _FEW_GROUPS:
        return [held]
    return [held & (groups == group) for group in np.unique(groups[held])]


def validated_stations(stations: pd.DataFrame) -> Array:
    """All but those that lie far from the rest, which are told."""
    alone = isolated(stations["latitude"].to_numpy(), stations["longitude"].to_numpy())
    if alone.any():
        warn(
            "Far from all other stations, so left out of validation: "
            f"{some(stations.index[alone])}."
        )
    return ~alone


def twins_of(stations: pd.DataFrame) -> Array:
    """One label for stations that share a pyranometer or a place, directly or through others."""
    neighbours = same_place(unit_vectors(stations["latitude"], stations["longitude"]))

    codes = stations.index.to_series()
    sensor = stations.get("rs_station", codes).fillna(codes).factorize()[0]
    first_with_sensor = np.unique(sensor, return_index=True)[1]

    count = len(stations)
    same_sensor = np.column_stack([np.arange(count), first_with_sensor[sensor]])
    starts, ends = np.vstack([neighbours, same_sensor]).T
    links = coo_array((np.ones(len(starts)), (starts, ends)), (count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def blocks_of(stations: pd.DataFrame, km: float) -> Array:
    """A label for each station's square of about `km` a side."""
    if km <= 0:
        raise InputError(f"{argument('block_km', km)}: must be positive, such as 500.")
    row = np.floor(stations["latitude"].to_numpy() * KM_PER_DEGREE / km)
    shrink = np.cos((row + 0.5) * np.radians(km / KM_PER_DEGREE))
    column = np.floor(stations["longitude"].to_numpy() * KM_PER_DEGREE * shrink / km)
    return np.unique(row * 1e6 + column, return_inverse=True)[1]


def deal(groups: Array, folds: int) -> Array:
    """Each station's fold, keeping groups whole. The same on every run."""
    fold_of_group = np.random.default_rng(0).permutation(groups.max() + 1) % folds
    return np.asarray(fold_of_group[groups])
