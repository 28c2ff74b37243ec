"""Kriging several fields at once, where stations know some combinations of them better than others.

The fields are independent, with mean zero, and share one `covariance`, stations × stations. A
station's observation of them has its own matrix of `errors`: stations × fields × fields. This is
simple cokriging with measurement error [1]_. With a station's fields side by side in one vector,
and ⊗ the Kronecker product::

    system = covariance ⊗ I + blockdiag(errors)                                            (1)
    dual = system⁻¹·observed                                                               (2)
    fields at a place = (its covariance with the stations)·dual                            (3)

A group g of stations is predicted from the others without solving again [2]_::

    predicted_g = observed_g − ((system⁻¹)_gg)⁻¹·dual_g                                    (4)

References
----------
.. [1] Cressie, N. (1993). Statistics for Spatial Data. Wiley.
.. [2] Dubrule, O. (1983). Cross validation of kriging in a unique neighborhood. Mathematical
   Geology 15, 687-699.
"""

import numpy as np
import scipy.linalg

from geosolar.arrays import Array


def dual_weights(covariance: Array, errors: Array, observed: Array) -> Array:
    """Equation (2), as stations × fields."""
    return _solved(_factor(covariance, errors), observed).reshape(observed.shape)


def from_outside(covariance: Array, errors: Array, observed: Array, groups: Array) -> Array:
    """Equation (4): stations × fields, each as predicted from the stations outside its group."""
    factor = _factor(covariance, errors)
    dual = _solved(factor, observed)
    whitener = scipy.linalg.lapack.dtrtri(factor, lower=1, overwrite_c=1)[0]
    predicted = observed.flatten()
    group_of_entry = np.repeat(groups, observed.shape[1])
    for group in np.unique(groups):
        own = np.flatnonzero(group_of_entry == group)
        columns = whitener[:, own]
        predicted[own] -= np.linalg.solve(columns.T @ columns, dual[own])
    return predicted.reshape(observed.shape)


def _factor(covariance: Array, errors: Array) -> Array:
    """The system's lower Cholesky factor. Transposed, LAPACK can work on it in place."""
    system = _system(covariance, errors).T
    return scipy.linalg.cholesky(system, True, overwrite_a=True, check_finite=False)


def _solved(factor: Array, observed: Array) -> Array:
    """C⁻¹ times the flattened `observed`, where `factor` is the lower Cholesky factor of C."""
    return scipy.linalg.cho_solve((factor, True), observed.ravel(), check_finite=False)


def _system(covariance: Array, errors: Array) -> Array:
    """Equation (1): the covariance of all the observations."""
    stations, fields, _ = errors.shape
    system = np.zeros((stations, fields, stations, fields))
    for field in range(fields):
        system[:, field, :, field] = covariance
    each = np.arange(stations)
    system[each, :, each, :] += errors
    return system.reshape(stations * fields, -1)
