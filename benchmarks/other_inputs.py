"""The parts of accuracy.py on sunshine, satellites, reanalyses, the hour of reading and rivals."""

import io
import sys
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from common import data, errors, inmet, is_scored, show
from pykrige.ok import OrdinaryKriging

import geosolar
from geosolar.auto import blends
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.weather.morning import read_in_the_morning

sys.path.append(str(Path(__file__).parent.parent / "scripts"))
from fit_blends import ESTIMATE, TEMPERATURE, as_clearness, gridded_at_stations, satellite_from
from networks import network, screened

ALL_INPUTS = [*TEMPERATURE, "rain", "rh", "rhmax", "rhmin", "tdew", "wind"]
INTERPOLATORS = ["inverse distance", "PyKrige", "PyKrige, fixed variogram"]
#: PyKrige is slow, so the rivals are scored on one day in so many.
EVERY = 45


@cache
def read_at_12_utc() -> pd.DataFrame:
    """Minas Gerais's hours of 2023, filed as a station would that is read once, at 12 UTC."""
    parts = []
    with zipfile.ZipFile(data() / "inmet" / "2023_minas_gerais.zip") as archive:
        for name in archive.namelist():
            file = io.BytesIO(archive.read(name))
            hours = pd.read_csv(file, sep=";", decimal=",", skiprows=8, encoding="latin-1")
            date, hour, rain, highest, lowest = (hours.iloc[:, n] for n in (0, 1, 2, 9, 10))
            filed = (pd.to_datetime(date) + pd.to_timedelta((hour > "1200 UTC") * 1, "D")).rename(
                "date"
            )
            whole = highest.groupby(filed).count() >= 22
            days = {
                "morning_rain": rain.groupby(filed).sum(min_count=24),
                "morning_tmax": highest.groupby(filed).max().where(whole),
                "morning_tmin": lowest.groupby(filed).min().where(whole),
            }
            parts.append(pd.DataFrame(days).reset_index().assign(station=name.split("_")[3]))
    return pd.concat(parts, ignore_index=True).astype({"date": "datetime64[s]"})


def morning() -> None:
    """The share of station-years of 300 days that are warned of as read in the morning."""
    filed = read_at_12_utc().rename(columns={"morning_tmax": "tmax", "morning_tmin": "tmin"})
    brazil = inmet()
    tables = {
        "Minas Gerais, read at 12 UTC": filed,
        "Minas Gerais": brazil[brazil["state"] == "MG"],
    }
    tables |= {
        name: network(name)
        for name in ("inmet", "uscrn", "fluxnet", "brazil_sunshine", "icrisat", "irri", "hong_kong")
    }
    rows = {}
    for name, table in tables.items():
        table = table.assign(station=table["station"] + table["date"].dt.strftime("/%Y"))
        table = table[table.groupby("station")["tmax"].transform("count") >= 300]
        years = table["station"].nunique()
        rows[name] = {"years": float(years), "warned": len(read_in_the_morning(table)) / years}
    show("Morning readings that are not declared", pd.DataFrame(rows).T)


@cache
def _good_days() -> pd.DataFrame:
    table = screened("inmet").dropna(subset="rs")
    return table.assign(clearness=table["rs"] / Days.from_table(table).ra)


def interpolated(held: pd.DataFrame, others: pd.DataFrame) -> dict[str, pd.Series]:
    """Rs at the `held` stations by each rival, from the others' Rs/Ra after quality control."""
    good = _good_days()
    good = good[good["station"].isin(others["station"])]
    result = pd.DataFrame(np.nan, held.index, INTERPOLATORS)
    for date in np.sort(held["date"].unique())[::EVERY]:
        known, wanted = good[good["date"] == date], held[held["date"] == date]
        km = distances(*(unit_vectors(t["latitude"], t["longitude"]) for t in (wanted, known)))
        weights = np.where(km <= np.sort(km)[:, [9]], np.maximum(km, 1) ** -2.0, 0)
        values = [weights @ known["clearness"].to_numpy() / weights.sum(axis=1)]
        for variogram in (None, {"sill": 1.0, "range": 8.0, "nugget": 0.15}):
            kriging = OrdinaryKriging(
                known["longitude"], known["latitude"], known["clearness"], "exponential", variogram,
                nlags=20, weight=True, coordinates_type="geographic", exact_values=False,
            )  # fmt: skip
            places = wanted["longitude"].to_numpy(), wanted["latitude"].to_numpy()
            values.append(np.asarray(kriging.execute("points", *places)[0]))
        result.loc[wanted.index] = np.transpose(values) * Days.from_table(wanted).ra[:, None]
    return dict(result.items())


def at_pairs(atlas: geosolar.Atlas, held: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """By case, the estimates where the pyranometer is that of one of the `held` stations."""
    cases = {}
    sunny = network("brazil_sunshine")
    sunny = sunny[sunny["rs_station"].isin(held["station"])].assign(rain_utc=12.0)
    for name, columns, options in (
        ("FAO's Ångström", [*TEMPERATURE, "sunshine"], {"model": "ap", "coefficients": "default"}),
        ("sunshine alone", [*TEMPERATURE[:4], "sunshine"], {"atlas": atlas}),
        ("temperatures", TEMPERATURE, {"atlas": atlas}),
        ("sunshine and temperatures", [*TEMPERATURE, "sunshine"], {"atlas": atlas}),
        ("all columns", [*TEMPERATURE, "sunshine", "rain", "rain_utc", "rh"], {"atlas": atlas}),
    ):
        if len(sunny):
            estimate = geosolar.estimate(sunny[columns], **options)[ESTIMATE]
            cases[name] = sunny[["station", "date", "rs"]].join(estimate)

    measured = held.loc[is_scored(held), ["station", "date", "rs"]]
    for product in ("nasa_power", "era5"):
        grid = gridded_at_stations(product)
        grid = grid[grid["station"].isin(held["station"]) & (grid["date"].dt.year >= 2018)]
        if len(grid):
            weather = grid[TEMPERATURE].assign(weather_origin="modelled")
            estimate = geosolar.estimate(weather, atlas=atlas)
            estimate["satellite"] = grid["rs"]
            cases[product] = estimate.merge(measured)
    if "nasa_power" in cases:
        power = cases["nasa_power"][["station", "date", "rs", "satellite"]]
        at_towns = held[held["station"].isin(power["station"])]
        for name, columns in (("series", TEMPERATURE), ("all inputs", ALL_INPUTS)):
            cases[name] = geosolar.estimate(at_towns[columns], atlas=atlas).merge(power)
    return cases


def _scores(days: pd.DataFrame) -> dict[str, float]:
    days = days.dropna(subset=["rs", "rs_est"])
    covered = days["rs"].between(days["rs_low"], days["rs_high"]).where(days["rs_low"].notna())
    scores = {"stations": float(days["station"].nunique())} | errors(days["rs_est"], days["rs"])
    return scores | {"coverage": covered.astype(float).mean()}


def _with_satellite(days: pd.DataFrame, training: pd.DataFrame) -> pd.DataFrame:
    """Blended with the satellite, by a weight and an interval fitted at the other stations."""
    parts = []
    for station, own in days.groupby("station"):
        blend = satellite_from(training[training["station"] != station])
        second = blends.of_satellite(blend.parameters, (own["satellite"] / own["ra"]).to_numpy())
        rs, down, up = blend.of(second, as_clearness(own)).T * own["ra"].to_numpy()
        parts.append(own.assign(rs_est=rs, rs_low=rs - down, rs_high=rs + up))
    return pd.concat(parts)


def show_pairs(folds: list[dict[str, pd.DataFrame]]) -> None:
    names = dict.fromkeys(name for fold in folds for name in fold)
    cases = {name: pd.concat(fold[name] for fold in folds if name in fold) for name in names}

    of_sunshine = [name for name, days in cases.items() if "satellite" not in days]
    rows = {}
    with_both = cases["temperatures"]["rs_est"].notna() & cases["FAO's Ångström"]["rs_est"].notna()
    for name in of_sunshine:
        days = cases[name][with_both]
        at_each = {code: _scores(own)["RMSE"] for code, own in days.groupby("station")}
        rows[name] = _scores(days) | at_each
    show("Sunshine, on the days that have temperatures too", pd.DataFrame(rows).T)

    site = {name: cases[name].dropna(subset="rs_est") for name in ("series", "all inputs")}
    power = site["series"].assign(rs_est=site["series"]["satellite"], rs_low=np.nan)
    rows = {"POWER's Rs": _scores(power)}
    for name, days in site.items():
        blended = _with_satellite(days, pd.concat(site.values()))
        rows |= {name: _scores(days), f"{name} and POWER": _scores(blended)}
    rows |= {f"{name}'s temperatures": _scores(cases[name]) for name in ("nasa_power", "era5")}
    show("Satellite and reanalyses", pd.DataFrame(rows).T)
