"""Fit data/morning.json, which tells a morning reading from a series' lagged correlations.

It learns from station-years as they are, and with each Tmax filed a day late. Minas Gerais is left
out, since the benchmark scores it on readings made from that state's hours.
"""

import json
import warnings

import numpy as np
import pandas as pd
from networks import network
from scipy.optimize import minimize
from scipy.special import expit

import geosolar
from geosolar import bundled
from geosolar.weather.morning import statistics, terms

NETWORKS = ("inmet", "uscrn", "knmi", "meteoswiss", "taiwan")
#: Of INMET's sound station-years, which have the most.
FALSE_ALARMS = 0.012
SHRINKAGE = 3e-4


def station_years(name: str) -> pd.DataFrame:
    table = network(name, read_at=24)
    if name == "inmet":
        table = table[table["state"] != "MG"]
    return table.assign(station=table["station"] + table["date"].dt.strftime("/%Y"))


def filed_late(table: pd.DataFrame) -> pd.DataFrame:
    """The reading is yesterday's Tmax, unless the morning is already warmer than that."""
    yesterday = table[["station", "date", "tmax"]].assign(date=table["date"] + pd.Timedelta(days=1))
    late = table.merge(yesterday, on=["station", "date"], suffixes=("_own", ""))
    morning = late["tmin"] + 0.4 * (late["tmax_own"] - late["tmin"])
    return late.assign(tmax=np.maximum(late["tmax"], morning))


def main() -> None:
    warnings.simplefilter("ignore", geosolar.GeosolarWarning)
    tables = [station_years(name) for name in NETWORKS]
    sound = [statistics(table).to_numpy() for table in tables]
    late = np.vstack([statistics(filed_late(table)) for table in tables])

    centre, scale = sound[0].mean(axis=0), sound[0].std(axis=0)
    examples = (np.vstack([late, *sound]) - centre) / scale
    signed = terms(examples) * np.where(np.arange(len(examples)) < len(late), 1, -1)[:, None]

    def loss_and_gradient(weights: np.ndarray) -> tuple[float, np.ndarray]:
        margin = signed @ weights
        loss = np.logaddexp(0, -margin).mean() + SHRINKAGE * weights @ weights
        return loss, 2 * SHRINKAGE * weights - expit(-margin) @ signed / len(signed)

    weights = minimize(loss_and_gradient, np.zeros(signed.shape[1]), jac=True, method="L-BFGS-B").x
    weights[0] -= np.quantile(terms((sound[0] - centre) / scale) @ weights, 1 - FALSE_ALARMS)

    fitted = {"centre": centre, "scale": scale, "weights": weights}
    fitted |= {"low": examples.min(axis=0), "high": examples.max(axis=0)}
    stored = {name: values.round(4).tolist() for name, values in fitted.items()}
    bundled.MORNING.write_text(json.dumps(stored) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
