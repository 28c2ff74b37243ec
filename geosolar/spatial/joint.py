"""Kriging several fields at once, where each station knows some blends of them better than others.

The fields are independent, with mean zero, and share one `covariance`, stations × stations. A
station's observation of them has its own matrix of `errors`: stations × fields × fields.
"""

import numpy as np
import scipy.linalg

from geosolar.arrays import Array


def dual_weights(covariance: Array, errors: Array, observed: Array) -> Array:
    """Stations × fields. The fields at a place are its covariance with the stations times these."""
    factor = scipy.linalg.cho_factor(_system(covariance, errors), overwrite_a=True)
    return np.asarray(scipy.linalg.cho_solve(factor, observed.ravel()).reshape(observed.shape))


def from_outside(covariance: Array, errors: Array, observed: Array, groups: Array) -> Array:
    """Stations × fields, each as predicted from the stations outside its group.

    Closed form: with Q the inverse of the system, a group's residuals are Q_gg⁻¹·(Q·z)_g.
    """
    inverse = np.linalg.inv(_system(covariance, errors))
    dual = inverse @ observed.ravel()
    predicted = observed.flatten()
    group_of_entry = np.repeat(groups, observed.shape[1])
    for group in np.unique(groups):
        own = np.flatnonzero(group_of_entry == group)
        predicted[own] -= np.linalg.solve(inverse[np.ix_(own, own)], dual[own])
    return predicted.reshape(observed.shape)


def _system(covariance: Array, errors: Array) -> Array:
    """The covariance of all the observations, a station's fields side by side."""
    stations, fields, _ = errors.shape
    system = np.zeros((stations, fields, stations, fields))
    for field in range(fields):
        system[:, field, :, field] = covariance
    each = np.arange(stations)
    system[each, :, each, :] += errors
    return system.reshape(stations * fields, -1)
