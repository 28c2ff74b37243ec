"""The radiation balance at each station, and its errors where its components were measured."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar import physics
from geosolar.arguments import argument, command
from geosolar.arrays import Array
from geosolar.calibration.skill import skill
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.models import Days
from geosolar.physics.atmosphere import actual_vapour_pressure
from geosolar.physics.balance import FAO_ALBEDO, FAO_LONGWAVE
from geosolar.results import with_results
from geosolar.studies.balance_rs import EstimatedRs
from geosolar.studies.radiation_balance import Conditions, fit_balance

_FAO = {"albedo": FAO_ALBEDO} | dict(zip("abcd", FAO_LONGWAVE, strict=True))
_LARGEST_GAP = 0.5  # MJ m⁻² d⁻¹ between the measured Rn and its measured components
_COEFFICIENT_COLUMNS = ["station", "coefficient", "value", "se", "origin"]
_SCORE_COLUMNS = [
    *("station", "quantity", "coefficients", "days", "rmse", "mbe", "r2"),
    *("rmse_estimated_rs", "mbe_estimated_rs", "share_from_rs"),
]

#: `rns`, `rnl` and `rn`, each with a value a day.
Components = dict[str, Array]


@dataclass
class Balance:
    """What `balance` found. All radiation is in MJ m⁻² d⁻¹.

    Attributes
    ----------
    days : pandas.DataFrame
        The daily table, with:

        - `rs_used`, and `rs_source`: `measured`, or where the estimate came from.
        - `rso`: clear-sky radiation.
        - `rns_est`, `rnl_est`, `rn_est`: net short-wave, net outgoing long-wave, and the first less
          the second.
    coefficients : pandas.DataFrame
        A row for each `station` and `coefficient`: `albedo`, `a` to `d`, and where net radiation
        was measured, `beta` of Rn = β·Rs. Each has its `value`, standard error `se`, and `origin`:
        `fitted`, `given` or `fao`.
    scores : pandas.DataFrame
        The errors against what was measured; empty if nothing was.

        - `station`, `days`, and `quantity`: `rs`, `rns`, `rnl` or `rn`.
        - `coefficients`: those of `fao`, those of the `site`, or `beta`.
        - `rmse`, `mbe`, `r2`: with measured Rs.
        - `rmse_estimated_rs`, `mbe_estimated_rs`: with estimated Rs, on the same days.
        - `share_from_rs`: the part of the squared error that estimating Rs adds.

    Examples
    --------
    >>> import geosolar
    >>> folder = geosolar.example("example")
    >>> result = geosolar.balance("example/farm.xlsx", latitude=-22.7, longitude=-47.6, albedo=0.2)
    >>> result.coefficients[["coefficient", "value", "origin"]].head(2)
      coefficient  value origin
    0      albedo   0.20  given
    1           a   0.34    fao
    """

    days: pd.DataFrame
    coefficients: pd.DataFrame
    scores: pd.DataFrame


def given_coefficients(albedo: float | None, longwave: Sequence[float] | None) -> dict[str, float]:
    """The user's own, by name."""
    given = {}
    if albedo is not None:
        if not 0 <= albedo <= 1:
            raise InputError(
                f"{argument('albedo', albedo)}: must lie between 0 and 1.", remedy={"albedo": ...}
            )
        given["albedo"] = albedo
    if longwave is not None:
        if len(longwave) != len(FAO_LONGWAVE):
            raise InputError(
                f"{argument('longwave')} takes four numbers: a, b, c and d.",
                remedy={"longwave": ...},
            )
        given |= dict(zip("abcd", longwave, strict=True))
    return given


def radiation_balance(
    table: pd.DataFrame, days: Days, estimated: EstimatedRs, given: dict[str, float]
) -> Balance:
    """`days` are the screened rows of `table`. Coefficients that are `given` are not fitted."""
    conditions = _conditions(table, days)
    observed = _observed(table, days)
    is_measured = np.isfinite(days.rs)
    rs = np.where(is_measured, days.rs, estimated.rs)

    results = {name: np.full(len(table), np.nan) for name in observed}
    listed, scores = [], []
    for code, rows in table.groupby("station", observed=True).indices.items():
        own = {name: values[rows] for name, values in observed.items()}
        weather = conditions.take(rows)
        fitted = fit_balance(days.rs[rows], own["rns"], own["rnl"], own["rn"], weather)

        used: dict[str, Any] = {name: (value, np.nan, "fao") for name, value in _FAO.items()}
        used |= {name: (value, error, "fitted") for name, (value, error) in fitted.items()}
        used |= {name: (value, np.nan, "given") for name, value in given.items()}
        listed += [(code, name, *entry) for name, entry in used.items()]

        coefficients = {name: value for name, (value, _, _) in used.items()}
        for name, values in _components(rs[rows], weather, coefficients).items():
            results[name][rows] = values
        rows_of_scores = _scores(days.rs[rows], estimated.rs[rows], weather, coefficients, own)
        scores += [(code, *row) for row in rows_of_scores]

    source = np.where(is_measured, "measured", estimated.method)
    source[np.isnan(rs)] = None
    columns = {"rs_used": rs.round(3), "rs_source": source, "rso": days.rso.round(3)}
    columns |= {f"{name}_est": values.round(3) for name, values in results.items()}
    return Balance(
        with_results(table, columns),
        pd.DataFrame(listed, columns=_COEFFICIENT_COLUMNS),
        pd.DataFrame(scores, columns=_SCORE_COLUMNS),
    )


def _column(table: pd.DataFrame, name: str) -> Array:
    return np.asarray(table.get(name, np.full(len(table), np.nan)), dtype=float)


def _conditions(table: pd.DataFrame, days: Days) -> Conditions:
    """The mean temperature stands in where Tmax and Tmin are missing."""
    tmean = _column(table, "tmean")
    tmax = np.where(np.isnan(days.dt), tmean, days.tmax)
    tmin = np.where(np.isnan(days.dt), tmean, days.tmin)

    ea = _column(table, "ea")
    from_tmean = actual_vapour_pressure(tmean, tmean, np.nan, np.nan, np.nan, days.rh)
    for stand_in in (days.ea, from_tmean):
        ea = np.where(np.isnan(ea), stand_in, ea)
    if np.isnan(tmax + ea).all():
        raise InputError(
            "The balance needs tmax and tmin, or else tmean with ea, tdew or rh. Add them."
        )
    return Conditions(days.rso, tmax, tmin, ea)


def _observed(table: pd.DataFrame, days: Days) -> Components:
    rejected = (np.isfinite(_column(table, "rs")) & np.isnan(days.rs)).sum()
    if rejected:
        warn(
            f"Measured Rs failed quality control on {rejected:,} days; {command('check')} lists "
            "them."
        )

    rns = days.rs - _column(table, "rs_out")
    rnl = _column(table, "lw_out") - _column(table, "lw_in")
    rn = _column(table, "rn")
    rn = np.where(np.isnan(rn), rns - rnl, rn)

    gap = pd.Series(rns - rnl - rn).mean()
    if abs(gap) > _LARGEST_GAP:
        warn(
            f"The four measured components exceed the measured rn by {gap:+.2f} on average; that "
            "gap is in the errors of Rn."
        )
    return {"rns": rns, "rnl": rnl, "rn": rn}


def _components(rs: Array, conditions: Conditions, coefficients: dict[str, float]) -> Components:
    """From each day's `rs`, in MJ m⁻² d⁻¹. `coefficients` has `albedo` and `a` to `d`."""
    rns = physics.net_shortwave(rs, coefficients["albedo"])
    rnl = conditions.longwave(rs, [coefficients[name] for name in "abcd"])
    return {"rns": rns, "rnl": rnl, "rn": rns - rnl}


def _scores(
    measured_rs: Array,
    estimated_rs: Array,
    conditions: Conditions,
    coefficients: dict[str, float],
    observed: Components,
) -> list[tuple[Any, ...]]:
    """One station's rows: each quantity twice on the same days, from either Rs."""
    # By quantity and set of coefficients: the values from measured Rs, and from estimated.
    trials = {("rs", ""): (measured_rs, estimated_rs)}
    for quantity in observed:
        for label, values in (("fao", _FAO), ("site", coefficients)):
            trials[quantity, label] = (
                _components(measured_rs, conditions, values)[quantity],
                _components(estimated_rs, conditions, values)[quantity],
            )
    if "beta" in coefficients:
        beta = coefficients["beta"]
        trials["rn", "beta"] = beta * measured_rs, beta * estimated_rs

    rows = []
    for (quantity, label), (from_measured, from_estimated) in trials.items():
        truth = observed.get(quantity, measured_rs)
        truth = np.where(np.isfinite(from_measured + from_estimated), truth, np.nan)
        first, second = skill(from_measured, truth).iloc[0], skill(from_estimated, truth).iloc[0]
        if first["days"]:
            share = 1 - first["rmse"] ** 2 / max(second["rmse"] ** 2, 1e-12)
            errors = [*first[["rmse", "mbe", "r2"]], *second[["rmse", "mbe"]]]
            rows.append((quantity, label, int(first["days"]), *errors, share))
    return rows
