"""Train data/ranges.model.json, and print its scores with each whole network withheld.

Its intervals and its ranking of the methods come from those withheld networks.
"""

import json
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from networks import ABROAD, screened

import geosolar
from geosolar import bundled
from geosolar.auto import ranges, training
from geosolar.auto.methods import SERIES, SITE_METHODS, Input, Method, winners
from geosolar.auto.model import Auto, Record
from geosolar.auto.site_features import inputs_present
from geosolar.calibration.domain import Domain
from geosolar.calibration.learned import Learned
from geosolar.estimation.intervals import errors_by_clearness, interval_scale
from geosolar.models import Days, get_model

NETWORKS = ("inmet", *ABROAD)
#: Too few networks have wind to test it abroad.
METHODS = [method for method in SITE_METHODS if Input.WIND not in method.inputs]
#: So that the large networks do not drown the small, each lends at most about this many days.
MOST_DAYS = 110_000
#: When scores are pooled, each network counts as this many days.
DAYS_IN_POOL = 5000
COLUMNS = ["station", "date", "latitude", "longitude", "altitude", "tmax", "tmin", "rs", "rain"]
COLUMNS += ["rh", "rhmax", "rhmin", "tdew"]


def labelled(name: str) -> pd.DataFrame:
    """The network's screened days, with codes that no other network has."""
    table = screened(name).reindex(columns=COLUMNS)
    return table.assign(station=name + "/" + table["station"].astype(str), network=name)


def thinned(table: pd.DataFrame) -> pd.DataFrame:
    """One unbroken stretch of each station's record, of at least a year."""
    stations = table.groupby("station", sort=False)
    length = max(MOST_DAYS // stations.ngroups, 365)
    spare = (stations["date"].transform("size") - length).clip(lower=0)
    start = spare * np.random.default_rng(0).random(stations.ngroups)[stations.ngroup()]
    return table[(stations.cumcount() - start.astype(int)).between(0, length - 1)]


def trainer_of(days: Days) -> training.Trainer:
    stations = days.series.max() + 1
    return training.Trainer(days, ranges_of(days), np.arange(stations), hidden=ranges.OF_PLACE)


def ranges_of(days: Days) -> np.ndarray:
    return np.tile(list(ranges.RANGES.values()), (days.series.max() + 1, 1))


def estimates_at(table: pd.DataFrame, site: training.Perceptron) -> dict[Method, np.ndarray]:
    """Days × 3 by each method; NaN where a day lacks its inputs."""
    days = Days.from_table(table)
    trainer, everyone, estimates = trainer_of(days), np.unique(days.series), {}
    for span in (Input.DAY, Input.SERIES):
        features = trainer.features_of(everyone, ranges_of(days), alone=span == Input.DAY)
        has = inputs_present(features)
        for method in (method for method in METHODS if span in method.inputs):
            estimates[method] = training.predict(site, features, method, days.dt)
            estimates[method][~np.all([has[name] for name in method.inputs], axis=0)] = np.nan
    return estimates


def rmse(clearness: np.ndarray, days: Days) -> float:
    squares = pd.Series((np.clip(clearness, 0, 1) * days.ra - days.rs) ** 2)
    return float(squares.mean() ** 0.5)


def default_clearness(days: Days) -> np.ndarray:
    formula = get_model("hs")
    return formula.predict(days, formula.defaults) / np.maximum(days.ra, 1e-9)


def over_default(values: np.ndarray, days: Days) -> float:
    """A method's RMSE as a share of that of FAO's default, on the same days."""
    return rmse(values[:, 0], days) / rmse(default_clearness(days) + 0 * values[:, 0], days)


def learned_from(site: training.Perceptron, tables: dict, withheld: dict) -> Learned:
    random, parts, values = np.random.default_rng(0), [], {method: [] for method in METHODS}
    for name, table in tables.items():
        usable = np.flatnonzero(table[["rs", "tmax", "tmin"]].notna().all(axis=1))
        rows = random.choice(usable, DAYS_IN_POOL)
        parts.append(table.iloc[rows])
        for method in METHODS:
            values[method].append(withheld[name][method][rows])
    pool = Days.from_table(pd.concat(parts))
    observed, default = pool.rs / pool.ra, default_clearness(pool)
    pooled = {method: np.vstack(parts) for method, parts in values.items()}

    # The networks differ in what they have, so each method is ranked against the default's error.
    default_rmse = rmse(default, pool)
    scores = {method: over_default(pooled[method], pool) * default_rmse for method in METHODS}
    records = {
        method: Record(round(scores[method], 4), interval_scale(pooled[method], observed))
        for method in winners(scores, default_rmse)
    }
    errors = errors_by_clearness(default, observed, pool, default_rmse)
    everything = pd.concat(tables.values()).dropna(subset="rs")
    ranges = {name: (everything[name].min(), everything[name].max()) for name in ("tmax", "tmin")}
    return Learned(
        {"hs": replace(errors, ra=None)}, Auto(records, site), domain=Domain(ranges=ranges)
    )


def scores_of(table: pd.DataFrame, estimates: dict, auto: Auto) -> dict[str, float]:
    days = Days.from_table(table)
    scores = {"FAO": rmse(default_clearness(days), days)}
    for method in (SERIES, SERIES.plus(Input.RAIN)):
        values = auto.records[method].scaled(estimates[method])
        error = pd.Series(days.rs / np.maximum(days.ra, 1e-9) - values[:, 0])
        covered = error.between(-values[:, 1], values[:, 2])[error.notna()]
        scores |= {str(method): over_default(values, days), f"{method} covers": covered.mean()}
    return scores


def main() -> None:
    warnings.simplefilter("ignore", geosolar.GeosolarWarning)
    tables = {name: labelled(name) for name in NETWORKS}
    taught = pd.concat(map(thinned, tables.values()))
    days = Days.from_table(taught)
    network_of_station = taught.drop_duplicates("station")["network"].to_numpy()
    trainer = trainer_of(days)

    withheld = {
        name: estimates_at(table, trainer.train_site(days, network_of_station != name))
        for name, table in tables.items()
    }
    site = trainer.train_site(days, np.ones(len(network_of_station), dtype=bool))
    learned = learned_from(site, tables, withheld)
    bundled.WORLD.write_text(json.dumps(learned.to_json(), separators=(",", ":")), encoding="utf-8")

    scores = {name: scores_of(tables[name], withheld[name], learned.auto) for name in NETWORKS}
    print(pd.DataFrame(scores).T.round(3).to_string())


if __name__ == "__main__":
    main()
