"""`estimate` for tables and single days."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar.api.check import screen
from geosolar.arrays import Array, in_threads
from geosolar.atlas.query import NO_PLACE, locate_one
from geosolar.atlas.store import Atlas
from geosolar.auto.features import HUMIDITIES
from geosolar.auto.methods import Auto
from geosolar.auto.neighbours import REACH_KM, Neighbours
from geosolar.errors import InputError
from geosolar.estimation.estimator import AUTO
from geosolar.estimation.intervals import Estimates
from geosolar.estimation.sources import Coefficients, FromAtlas, FromTable, coefficient_source
from geosolar.feedback import some, track, warn
from geosolar.files.sources import PathLike
from geosolar.files.tables import records
from geosolar.models import Days
from geosolar.models.days import PLAUSIBLE
from geosolar.results import with_results
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import unit_vectors
from geosolar.weather.quality import Limits
from geosolar.weather.quality.daily import impossible_sunshine, impossible_temperatures
from geosolar.weather.quality.screening import first_reason
from geosolar.weather.reading import Weather, as_daily
from geosolar.weather.table import fill_altitudes, require

_ADVICE = {
    "kelvin": "Temperatures must be in °C: subtract 273.15.",
    "temperature_out_of_range": "Temperatures must be in °C, from -90 to 60.",
    "tmax_below_tmin": "Are Tmax and Tmin swapped?",
    "sunshine_out_of_range": "Sunshine must be in hours, and no longer than the day.",
}


def estimate(
    weather: Weather,
    *,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    network: Weather | None = None,
    limits: Limits | None = None,
) -> pd.DataFrame:
    """Every row of `weather`, in order, with `ra, rs_est, rs_low, rs_high, model, flag`.

    The coefficients come from `atlas` (by default Brazil's), or else from `coefficients`:
    `"default"`, a mapping such as `{"kt": 0.17}`, or a calibration table. `network` holds
    other stations' measured radiation, which `auto` uses day by day after screening it by
    `limits`. The input's own `rs` is never used.

    A row that cannot be estimated has an empty `rs_est`, and the reason in `flag`.
    """
    source = coefficient_source(model, atlas, coefficients)
    if network is not None and model.lower() != AUTO:
        raise InputError(f"--network works with --model auto; {model} is its formula alone.")
    table = as_daily(weather, as_given=True)
    require(table, COORDINATES[: 1 + source.needs_longitude], "An estimate")
    _require_inputs(table, source)
    unused = model.lower() == AUTO and all(
        "sunshine" not in m.inputs for m in source.estimator.formulas
    )
    if unused and "sunshine" in table and table["sunshine"].notna().any():
        warn(
            "No sunshine model is calibrated here, so sunshine is not used. `--model ap "
            "--defaults` uses it, and is often more accurate."
        )
    work = at_sites(table, source)
    if network is not None:
        _use_network(work, table, network, source, limits)
    results = _columns(work, table, source)
    counts = pd.Series(results["flag"])[np.isnan(results["rs_est"])].value_counts()
    if len(counts) and len(table) > 1:
        reasons = some(f"{name} {count:,}" for name, count in counts.items())
        warn(f"{counts.sum():,} of {len(table):,} rows have no estimate: {reasons}.")
    return with_results(table, results, weather)


def estimate_day(
    *,
    latitude: float,
    date: Any,
    longitude: float | None = None,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    network: Weather | None = None,
    **weather: Any,
) -> dict[str, Any]:
    """Rs on one day, from `tmax`, `tmin` and any other column of the daily table.

    Raises InputError where `estimate` would leave the row empty.
    """
    source = coefficient_source(model, atlas, coefficients)
    if isinstance(source, FromAtlas) and longitude is not None:
        locate_one(source.atlas, latitude, longitude, report=False)
    row = {"latitude": latitude, "longitude": longitude, "date": date} | weather
    row = {name: value for name, value in row.items() if value is not None}
    lacking = [
        [n for n in m.inputs if n not in (*row, "altitude")] for m in source.estimator.formulas
    ]
    if all(lacking):
        raise InputError(
            f"This estimate needs {' and '.join(f'--{n}' for n in min(lacking, key=len))}."
        )
    table = estimate(
        pd.DataFrame([row]), model=model, atlas=atlas, coefficients=coefficients, network=network
    )
    result = records(table if "station" in row else table.drop(columns="station"))[0]
    if result["rs_est"] is None:
        given = some(f"{name} {row[name]}" for name in weather if name in row)
        advice = _ADVICE.get(result["flag"], "See `geosolar models` for what each model needs.")
        raise InputError(f"No estimate for {given}: {result['flag']}. {advice}")
    return result


@dataclass
class AtSites:
    """Estimates for a table's rows, from each site's own weather."""

    days: Days
    estimates: Estimates
    #: Each row's place among the distinct ones, and those places.
    site: Array
    sites: pd.DataFrame
    refused: dict[str, Array]
    noted: dict[str, Array]


def at_sites(table: pd.DataFrame, source: FromAtlas | FromTable, report: bool = True) -> AtSites:
    keys = [name for name in ("station", *COORDINATES, "altitude") if name in table]
    site = table.groupby(keys, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    sites = (
        table[keys]
        .iloc[np.unique(site, return_index=True)[1]]
        .reindex(columns=["station", *COORDINATES, "altitude"])
    )
    sampled = source.sample(sites, report)
    if any("altitude" in model.inputs for model in source.estimator.formulas):
        fill_altitudes(sites)
    undated = table["date"].isna().to_numpy()
    # A series is one station in one place; a row without a code stands alone.
    series = (
        sites.round(1)
        .groupby(["station", *COORDINATES], sort=False, dropna=False)
        .ngroup()
        .to_numpy()
    )
    series = np.where(table["station"].isna(), len(sites) + site, series[site])
    days = Days.from_table(table.assign(date=table["date"].fillna(pd.Timestamp(0)), rs=np.nan))
    days = days.replace(series=series, altitude=sites["altitude"].to_numpy(float)[site])
    placeless = sites[COORDINATES[: 1 + source.needs_longitude]].isna().any(axis=1).to_numpy()
    refused = {"missing_date": undated, NO_PLACE: placeless[site]}
    refused |= {reason: mask[site] for reason, mask in sampled.refused.items()}
    rows = np.flatnonzero(~np.any(list(refused.values()), axis=0))

    def work(piece: tuple[Array, Days]) -> tuple[Array, Estimates]:
        at = rows[piece[0]]
        return at, source.estimator.run(piece[1], sampled.layers, site[at])

    estimates, pieces = Estimates.none(len(table)), days.by_series(rows, series[rows])
    results = in_threads(work, pieces)
    for at, part in (
        track(results, "Estimating", len(rows) // 40_000 + 1) if len(rows) > 2e5 else results
    ):
        estimates.offer(at, part.values, part.method, part.expected)
    return AtSites(
        days, estimates, site, sites, refused, {n: m[site] for n, m in sampled.noted.items()}
    )


def neighbour_method(source: FromAtlas | FromTable) -> Auto | None:
    """The atlas's own, if it won there. Without validation of its own, Brazil's serves."""
    trained = source.atlas.trained if isinstance(source, FromAtlas) else {}
    tried = any(
        s["method"] == "neighbours" for s in trained.get("validation", {}).get("scores", ())
    )
    stored = (trained if tried else Atlas().trained).get(AUTO)
    if stored and (method := Auto(stored)).uses_neighbours:
        return method
    warn("Neighbours did not help at this atlas's withheld stations, so they are not used.")
    return None


def _use_network(
    work: AtSites,
    table: pd.DataFrame,
    network: Weather,
    source: FromAtlas | FromTable,
    limits: Limits | None,
) -> None:
    require(table, COORDINATES, "--network")
    if not (method := neighbour_method(source)):
        return
    screening = screen(network, limits, False, "--network")
    # A site's own radiation is never read, not even as a witness for its neighbours.
    own = screening.stations.index.isin(work.sites["station"])
    days = screening.run(barred=own).days
    # The neighbours' errors say most about the site's when both come from the same inputs.
    absent = [name for name in ("rain", *HUMIDITIES, "sunshine") if name not in table]
    around = screening.table.assign(tmax=days.tmax, tmin=days.tmin).drop(
        columns=absent, errors="ignore"
    )
    estimate = np.full(len(days), np.nan)
    if isinstance(source, FromAtlas):
        estimate = at_sites(around, source, report=False).estimates.values[:, 0]
    neighbours = Neighbours.of(days, estimate)
    places = unit_vectors(work.sites["latitude"], work.sites["longitude"])
    estimated = np.flatnonzero(np.isfinite(work.estimates.values[:, 0]))
    for site, rows in pd.Series(estimated).groupby(work.site[estimated]):
        allowed = np.asarray(screening.stations.index != work.sites["station"].iloc[site])
        rows = rows.to_numpy()
        method.with_neighbours(
            work.estimates, rows, work.days.day[rows], places[site], neighbours, allowed
        )
    if not any("neighbours" in name for name in set(work.estimates.method) - {None}):
        warn(f"--network: no other station within {REACH_KM:g} km measured on these days.")


def _require_inputs(table: pd.DataFrame, source: FromAtlas | FromTable) -> None:
    def lacking(model: Any) -> list[str]:
        return [name for name in model.inputs if name != "altitude" and name not in table]

    model = min(source.estimator.formulas, key=lambda model: len(lacking(model)))
    require(table, lacking(model), f"The model {model.name}")


def _columns(work: AtSites, table: pd.DataFrame, source: FromAtlas | FromTable) -> dict[str, Any]:
    days, method = work.days, work.estimates.method
    ra = np.where(work.refused["missing_date"], np.nan, days.ra)
    rs, low, high = work.estimates.radiation(ra)
    formulas = source.estimator.formulas
    needed = dict.fromkeys(n for m in formulas for n in m.inputs if n in table or n == "altitude")
    faults = impossible_temperatures(days) if "tmax" in needed else {}
    faults |= {"sunshine_out_of_range": impossible_sunshine(days)} if "sunshine" in needed else {}
    reasons = (
        work.refused
        | faults
        | {f"missing_{name}": np.isnan(getattr(days, name)) for name in needed}
    )
    empty = np.isnan(rs)
    flags = {name: mask & empty for name, mask in reasons.items()} | {"model_undefined": empty}
    flags |= work.noted | faults | {"tmax_equals_tmin": days.dt == 0}
    for name in ("rain", *HUMIDITIES) if source.estimator.auto else ():
        low_limit, high_limit = PLAUSIBLE[name]
        flags[f"{name}_ignored"] = (days.raw(name) < low_limit) | (days.raw(name) > high_limit)
    flag = np.asarray(first_reason(flags), dtype=object)
    flag[flag == ""] = None
    numbers = {"ra": ra, "rs_est": rs, "rs_low": low, "rs_high": high}
    return {name: values.round(4) for name, values in numbers.items()} | {
        "model": method,
        "flag": flag,
    }
