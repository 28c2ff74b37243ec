"""`balance`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar import physics
from geosolar.api.check import screen
from geosolar.api.estimate import estimate
from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.calibration.fitting import fit
from geosolar.calibration.skill import skill
from geosolar.errors import InputError
from geosolar.estimation.sources import Coefficients
from geosolar.feedback import warn
from geosolar.files.sources import PathLike
from geosolar.models import Days, get_model
from geosolar.physics.balance import FAO_ALBEDO, FAO_LONGWAVE
from geosolar.results import with_results
from geosolar.studies.radiation_balance import Conditions, fit_balance
from geosolar.weather.limits import Limits
from geosolar.weather.reading import Weather
from geosolar.weather.table import require

_FAO = {"albedo": FAO_ALBEDO} | dict(zip("abcd", FAO_LONGWAVE, strict=True))


@dataclass
class Balance:
    #: The daily table with `rs_used`, `rs_source`, `rso`, `rns_est`, `rnl_est` and `rn_est`.
    days: pd.DataFrame
    #: Each station's `albedo`, `a` to `d` and `beta`: `fitted`, `given` or `fao`.
    coefficients: pd.DataFrame
    #: Errors against the measured components, with measured and with estimated Rs.
    #: `share_from_rs` is the part of the squared error that estimating Rs adds.
    scores: pd.DataFrame


def balance(
    weather: Weather,
    *,
    model: str | None = None,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    albedo: float | None = None,
    longwave: Sequence[float] | None = None,
    limits: Limits | None = None,
    correct: bool = False,
) -> Balance:
    """Net short-wave, long-wave and total radiation, from measured Rs or else estimated.

    `albedo` and the `longwave` coefficients a, b, c, d are fitted where `rs_out`, and `lw_in`
    with `lw_out`, were measured, and are FAO-56's elsewhere, unless given.

    Estimated Rs is the input's `rs_est` if it has one. Otherwise, where Rs was measured, `model`
    (by default the best that the columns allow) is fitted on the spot; without measurements, or
    with `atlas` or `coefficients`, it comes from `estimate`.
    """
    if not 0 <= (albedo or 0) <= 1 or (longwave is not None and len(longwave) != 4):
        raise InputError("--albedo lies between 0 and 1, and --longwave is four numbers: a,b,c,d.")
    screening = screen(weather, limits, correct)
    screened, table = screening.run(), screening.table
    days = screened.days

    def column(name: str) -> Array:
        return np.asarray(table.get(name, np.full(len(table), np.nan)), dtype=float)

    tmax, tmin = (np.where(np.isnan(days.dt), column("tmean"), t) for t in (days.tmax, days.tmin))
    from_mean = physics.saturation_vapour_pressure(column("tmean")) * days.rh / 100
    ea = pd.Series(column("ea")).fillna(pd.Series(days.ea)).fillna(pd.Series(from_mean)).to_numpy()
    if np.isnan(tmax + ea).all():
        raise InputError(
            "The balance needs tmax and tmin, or else tmean with ea, tdew or rh. Add them."
        )
    if rejected := (np.isfinite(column("rs")) & np.isnan(days.rs)).sum():
        warn(
            f"Measured Rs failed quality control on {rejected:,} days; `geosolar check` lists them."
        )
    estimated, method = _estimated_rs(table, days, model, atlas, coefficients)
    rs = np.where(np.isnan(days.rs), estimated, days.rs)
    observed = {"rns": days.rs - column("rs_out"), "rnl": column("lw_out") - column("lw_in")}
    observed["rn"] = np.where(
        np.isnan(column("rn")), observed["rns"] - observed["rnl"], column("rn")
    )

    gap = pd.Series(observed["rns"] - observed["rnl"] - observed["rn"]).mean()
    if abs(gap) > 0.5:
        warn(
            f"The four measured components exceed the measured rn by {gap:+.2f} on average; that "
            "gap is in the errors of Rn."
        )

    given = {} if albedo is None else {"albedo": albedo}
    given |= {} if longwave is None else dict(zip("abcd", longwave, strict=True))
    results = {name: np.full(len(table), np.nan) for name in observed}
    listed, scores = [], []
    for code, rows in table.groupby("station", observed=True).indices.items():
        conditions = Conditions(days.rso[rows], tmax[rows], tmin[rows], ea[rows])
        own = {name: values[rows] for name, values in observed.items()}
        fitted = fit_balance(days.rs[rows], own["rns"], own["rnl"], own["rn"], conditions)
        used: dict[str, Any] = {name: (value, np.nan, "fao") for name, value in _FAO.items()}
        used |= {name: (*pair, "fitted") for name, pair in fitted.items()}
        used |= {name: (value, np.nan, "given") for name, value in given.items()}
        listed += [(code, name, *entry) for name, entry in used.items()]
        values = {name: entry[0] for name, entry in used.items()}
        for name, result in _components(rs[rows], conditions, values).items():
            results[name][rows] = result
        sources = {"measured": days.rs[rows], "estimated": estimated[rows]}
        scores += _scores(code, {"fao": _FAO, "site": values}, sources, conditions, own)
    columns = {"rs_used": rs.round(3), "rs_source": np.where(np.isnan(days.rs), method, "measured")}
    columns["rs_source"][np.isnan(rs)] = None
    columns |= {"rso": days.rso.round(3)} | {
        f"{name}_est": v.round(3) for name, v in results.items()
    }
    names = [
        "station",
        "quantity",
        "coefficients",
        "days",
        "rmse",
        "mbe",
        "r2",
        "rmse_estimated_rs",
        "mbe_estimated_rs",
        "share_from_rs",
    ]
    return Balance(
        with_results(table, columns),
        pd.DataFrame(listed, columns=["station", "coefficient", "value", "se", "origin"]),
        pd.DataFrame(scores, columns=names),
    )


def _estimated_rs(
    table: pd.DataFrame, days: Days, name: str | None, atlas: Any, coefficients: Any
) -> tuple[Array, Array]:
    """Rs on every day without that day's measurement, and the method's name."""
    if "rs_est" in table and not (name or atlas or coefficients is not None):
        return pd.to_numeric(table["rs_est"]).to_numpy(float), np.full(
            len(table), "rs_est", dtype=object
        )
    if np.isnan(days.rs).all() or atlas or coefficients is not None or name == "auto":
        result = estimate(table, model=name or "auto", atlas=atlas, coefficients=coefficients)
        return result["rs_est"].to_numpy(), result["model"].to_numpy(object)
    if name:
        require(table, get_model(name).inputs, f"The model {name}")
    rs, method = np.full(len(table), np.nan), np.full(len(table), None)
    for model in map(get_model, [name] if name else ["ap", "bc", "kaplanis1"]):
        own = fit(model, days, days.series, days.series.max() + 1, 10).coefficients
        values = model.predict(days, own[days.series].T)
        rows = np.isnan(rs) & np.isfinite(values)
        rs[rows], method[rows] = values[rows], model.name
    if set(method) - {None} == {"kaplanis1"} and not name:
        warn("Without sunshine, or Tmax and Tmin, Rs is estimated from the date alone (kaplanis1).")
    return rs, method


def _components(rs: Array, conditions: Conditions, values: dict[str, float]) -> dict[str, Array]:
    rns = physics.net_shortwave(rs, values["albedo"])
    rnl = conditions.longwave(rs, [values[name] for name in "abcd"])
    return {"rns": rns, "rnl": rnl, "rn": rns - rnl}


def _scores(
    code: str,
    sets: dict[str, dict[str, float]],
    sources: dict[str, Array],
    conditions: Conditions,
    observed: dict[str, Array],
) -> list[tuple[Any, ...]]:
    """Each component twice on the same days: from measured Rs, and from estimated."""
    trials: dict[tuple[str, str], list[Array]] = {("rs", ""): list(sources.values())}
    for label, values in sets.items():
        parts = [_components(rs, conditions, values) for rs in sources.values()]
        trials |= {(name, label): [part[name] for part in parts] for name in observed}
    if "beta" in sets["site"]:
        trials["rn", "beta"] = [sets["site"]["beta"] * rs for rs in sources.values()]
    rows = []
    for (name, label), (measured, estimated) in sorted(
        trials.items(), key=lambda item: item[0][0], reverse=True
    ):
        truth = observed.get(name, sources["measured"])
        truth = np.where(np.isfinite(measured + estimated), truth, np.nan)
        first, second = (skill(values, truth).iloc[0] for values in (measured, estimated))
        if first["days"]:
            share = 1 - first["rmse"] ** 2 / max(second["rmse"] ** 2, 1e-12)
            rows.append(
                (
                    code,
                    name,
                    label,
                    int(first["days"]),
                    *first[["rmse", "mbe", "r2"]],
                    *second[["rmse", "mbe"]],
                    share,
                )
            )
    return rows
