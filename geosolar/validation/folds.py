"""Which stations are withheld together: group k-fold cross-validation.

Stations are co-located if they stand at one place or share a pyranometer. Their radiation is then
much the same record, and one of them in training would give away the other. So the unit that goes
into a fold is a group: a set of co-located stations, or all those in one square block.
"""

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

    #: The stations that take part. The others are neither trained on nor estimated.
    validated: Array
    #: One label for stations that share a place or a pyranometer.
    co_located: Array
    #: One label for stations that kriging leaves out together: co-located ones, or a whole block.
    groups: Array
    #: The fold, from 0; -1 for a station that takes no part.
    fold: Array

    @classmethod
    def of(
        cls, stations: pd.DataFrame, validated: Array, count: int, block_km: float | None = None
    ) -> "Folds":
        """Split the stations that the mask `validated` marks into `count` folds.

        With `block_km`, the stations in a square of that side stay together.
        """
        co_located = groups = co_located_groups(stations)
        if block_km is not None:
            # Co-located stations may straddle an edge, so all take the block of their first.
            first = np.unique(co_located, return_index=True)[1][co_located]
            groups = blocks_of(stations, block_km)[first]

        labels, group_number = np.unique(groups[validated], return_inverse=True)
        if count < 2:
            raise InputError(
                f"Validation needs two or more {argument('folds')}.", remedy={"folds": ...}
            )
        if len(labels) < 2 and len(np.unique(co_located[validated])) > 1:
            raise InputError(
                "Validation needs stations in two or more blocks, and one holds them all. Lower "
                f"{argument('block_km')}, or leave it out.",
                remedy={"block_km": None},
            )
        if len(labels) < 2:
            raise InputError("Validation needs stations in two or more places. Add some.")
        fold = np.full(len(stations), -1)
        fold[validated] = group_k_fold(group_number, count)
        return cls(validated, co_located, groups, fold)


def pooled_parts(groups: Array, validated: Array, held: Array) -> list[Array]:
    """Masks of the `held` stations that one pooled fit leaves out together.

    Kriging leaves out one group at a time. Among few groups, a pooled fit that lacked the whole
    fold would lose for that alone.
    """
    if len(np.unique(groups[validated])) > _FEW_GROUPS:
        return [held]
    return [held & (groups == group) for group in np.unique(groups[held])]


def validated_stations(stations: pd.DataFrame) -> Array:
    """A mask of all but those that lie far from the rest, which are named in a warning."""
    is_isolated = isolated(stations["latitude"].to_numpy(), stations["longitude"].to_numpy())
    if is_isolated.any():
        warn(
            "Far from all other stations, so left out of validation: "
            f"{some(stations.index[is_isolated])}."
        )
    return ~is_isolated


def co_located_groups(stations: pd.DataFrame) -> Array:
    """One label for stations that share a pyranometer or a place, directly or through others."""
    neighbours = same_place(unit_vectors(stations["latitude"], stations["longitude"]))

    codes = stations.index.to_series()
    sensor = stations.get("rs_station", codes).fillna(codes).factorize()[0]
    first_with_sensor = np.unique(sensor, return_index=True)[1]

    count = len(stations)
    same_sensor = np.column_stack([np.arange(count), first_with_sensor[sensor]])
    starts, ends = np.vstack([neighbours, same_sensor]).T
    links = coo_array((np.ones(len(starts)), (starts, ends)), (count, count))
    _, labels = connected_components(links, directed=False)
    return labels


def blocks_of(stations: pd.DataFrame, km: float) -> Array:
    """A label for each station's square of about `km` a side.

    With d the kilometres in a degree of latitude, and φ the latitude of the middle of the row:

        row    = floor(latitude · d / km)
        column = floor(longitude · d · cos φ / km)
    """
    if km <= 0:
        raise InputError(
            f"{argument('block_km', km)}: must be positive, such as 500.", remedy={"block_km": ...}
        )
    row = np.floor(stations["latitude"].to_numpy() * KM_PER_DEGREE / km)
    middle = (row + 0.5) * np.radians(km / KM_PER_DEGREE)
    column = np.floor(stations["longitude"].to_numpy() * KM_PER_DEGREE * np.cos(middle) / km)
    return np.unique(row * 1e6 + column, return_inverse=True)[1]


def group_k_fold(groups: Array, folds: int) -> Array:
    """Each station's fold, from 0, keeping groups whole. The same on every run.

    `groups` numbers each station's group from 0. The groups are shuffled, and the folds' numbers
    of groups differ by one at most.
    """
    fold_of_group = np.random.default_rng(0).permutation(groups.max() + 1) % folds
    return fold_of_group[groups]
