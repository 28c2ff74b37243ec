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

import geosolar
from geosolar import bundled
from geosolar.weather.morning import correlations

NETWORKS = ("inmet", "uscrn", "knmi", "meteoswiss", "taiwan")
FALSE_ALARMS = 0.012
SHRINKAGE = 1e-4


def station_years(name: str) -> pd.DataFrame:
    table = network(name)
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
    sound = pd.concat(correlations(table) for table in tables)
    late = pd.concat(correlations(filed_late(table)) for table in tables)
    signed = np.vstack([late.assign(constant=1), -sound.assign(constant=1)])

    def loss(weights: np.ndarray) -> float:
        return np.logaddexp(0, -signed @ weights).mean() + SHRINKAGE * weights @ weights

    weights = pd.Series(minimize(loss, np.zeros(signed.shape[1])).x[:-1], sound.columns)
    # The threshold is that of the network with the most false alarms.
    scores = [correlations(table) @ weights for table in tables]
    weights["constant"] = -max(score.quantile(1 - FALSE_ALARMS) for score in scores)
    bundled.MORNING.write_text(json.dumps(weights.round(3).to_dict(), indent=1) + "\n")


if __name__ == "__main__":
    main()
