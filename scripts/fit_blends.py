"""Fit data/blends.json: sunshine at the networks abroad, and NASA POWER at INMET's stations."""

import json
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from networks import data, screened
from scipy.optimize import least_squares

import geosolar
from geosolar import bundled
from geosolar.auto import blends
from geosolar.auto.methods import Input
from geosolar.estimation.intervals import interval_scale
from geosolar.models import Days

WITH_SUNSHINE = ("knmi", "meteoswiss", "taiwan", "hong_kong", "icrisat", "argentina")
#: Each network counts as this many days.
DAYS_IN_POOL = 5000
TEMPERATURE = ["station", "date", "latitude", "longitude", "tmax", "tmin"]
ESTIMATE = ["ra", "rs_est", "rs_low", "rs_high"]


def as_clearness(days: pd.DataFrame) -> np.ndarray:
    """Days × 3, Rs/Ra and its half-widths, from the columns of an estimate."""
    ra, rs, low, high = days[ESTIMATE].to_numpy().T
    return np.column_stack([rs, rs - low, high - rs]) / ra[:, None]


def fitted(days: pd.DataFrame, second_estimate: Callable, start: list[float]) -> blends.Blend:
    """By least squares on Rs. `second_estimate` takes the parameters."""
    estimate, ra, rs = as_clearness(days), days["ra"].to_numpy(), days["rs"].to_numpy()

    def errors(parameters: np.ndarray) -> np.ndarray:
        return second_estimate(parameters).blended(estimate)[:, 0] * ra - rs

    parameters = least_squares(errors, start).x.round(4).tolist()
    second = second_estimate(parameters)
    scales = (interval_scale(second.blended(e), rs / ra) for e in (estimate, estimate * np.nan))
    return blends.Blend(parameters, *scales)


def sunshine() -> blends.Blend:
    parts = []
    for name in WITH_SUNSHINE:
        table = screened(name)
        estimate = geosolar.estimate(table[TEMPERATURE], atlas="world")[ESTIMATE]
        days = table.join(estimate).assign(fraction=Days.from_table(table).s)
        days = days.dropna(subset=["rs", "rs_est", "fraction"])
        parts.append(days.sample(DAYS_IN_POOL, replace=True, random_state=0))
    days = pd.concat(parts)
    fraction, altitude = days[["fraction", "altitude"]].to_numpy().T
    start = [0.25, 0.5, 0, 0, 0.08, 0]
    blend = fitted(days, lambda found: blends.of_sunshine(found, fraction, altitude), start)

    # Alone, the curve is fitted again. Its widths then weigh nothing, and are kept.
    widths = blend.parameters[4:]
    alone = fitted(
        days.assign(rs_est=np.nan),
        lambda curve: blends.of_sunshine([*curve, *widths], fraction, altitude),
        start[:4],
    )
    return replace(
        blend,
        parameters_alone=alone.parameters + widths,
        interval_scale_alone=alone.interval_scale_alone,
    )


def gridded_at_stations(product: str) -> pd.DataFrame:
    """`nasa_power` or `era5`, each town under the code of the INMET station beside it."""
    folder = data() / "gridded_points"
    towns = pd.read_csv(folder / "stations.csv", index_col="station")
    table = geosolar.read(folder / f"{product}.parquet", stations=folder / "stations.csv")
    table["station"] = table["station"].map(towns["inmet_station"])
    return table.dropna(subset="station")


def satellite_from(days: pd.DataFrame) -> blends.Blend:
    """`days` has an estimate, the measured `rs`, and the product's as `satellite`."""
    clearness = (days["satellite"] / days["ra"]).to_numpy()
    return fitted(days, lambda found: blends.of_satellite(found, clearness), [0.1])


def satellite() -> blends.Blend:
    power = gridded_at_stations("nasa_power")[["station", "date", "rs"]]
    table = screened("inmet")
    table = table[table["station"].isin(power["station"])]
    parts = [
        table.join(geosolar.estimate(table[columns])[ESTIMATE])
        for columns in (TEMPERATURE, [*TEMPERATURE, "rain", "rh", "rhmax", "rhmin", "tdew", "wind"])
    ]
    days = pd.concat(parts).merge(power.rename(columns={"rs": "satellite"}))
    return satellite_from(days.dropna(subset=["rs", "rs_est", "satellite"]))


if __name__ == "__main__":
    warnings.simplefilter("ignore", geosolar.GeosolarWarning)
    stored = {Input.SUNSHINE: vars(sunshine()), Input.SATELLITE: vars(satellite())}
    bundled.BLENDS.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")
