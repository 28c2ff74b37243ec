"""The error of daily Rs on the yardstick, at stations that had no part in the estimate.

    python benchmarks/accuracy.py [formulas] [auto] [blocks] [years] [published] [filling] [knmi]
        [regions] [networks] [models] [morning]

With no argument it runs them all, which takes up to an hour on two cores.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import other_inputs
import pandas as pd
from common import chosen_parts, data, errors, inmet, is_scored, scored_days, show

import geosolar
from geosolar.atlas.surfaces import fit_surfaces, sites_of
from geosolar.models import MODELS, Days, get_model
from geosolar.spatial.options import KrigingOptions
from geosolar.validation.folds import blocks_of, co_located_groups, group_k_fold
from geosolar.weather.table import stations_of

PLACE = ["station", "date", "latitude", "longitude"]
TEMPERATURE = [*PLACE, "tmax", "tmin"]
HUMIDITY = ["rh", "rhmax", "rhmin", "tdew"]
MAIN = ["hs", "bc", "one day", "series", "+ rain", "+ rain and humidity", "+ neighbours"]
RICHER = ["all inputs", "+ nearby temperatures", "all inputs and neighbours", "network only"]


def formulas() -> None:
    """Leave one station out, beside the baselines."""
    scores = geosolar.validate(inmet(), models=["hs", "bc"], folds=10, days=scored_days())
    overall = scores[scores["region"] == "all"].set_index("method")
    regions = scores[scores["region"] != "all"].pivot(
        index="method", columns="region", values="rmse"
    )
    show("Leave one station out", overall[["stations", "days", "rmse", "mbe"]].join(regions))
    lax = geosolar.Limits(low_gain=0, high_gain=100)
    scores = geosolar.validate(
        inmet(), models=["hs", "bc"], folds=10, days=scored_days(), limits=lax
    )
    overall = scores[scores["region"] == "all"].set_index("method")
    show("The same, keeping low and high sensors", overall.loc[["hs", "bc"], ["rmse", "mbe"]])


def withheld_estimates(
    groups: Callable[[pd.DataFrame], np.ndarray],
    folds: int,
    extras: bool = False,
    last_year: int | None = None,
) -> tuple[pd.DataFrame, list[dict]]:
    """Build a whole atlas without each fold, and use it as a user would at the fold's stations.

    With `extras`, also gives each fold's `other_inputs.at_pairs`.
    """
    table = inmet()
    stations = stations_of(table)
    fold = table["station"].map(pd.Series(group_k_fold(groups(stations), folds), stations.index))
    early = table["date"].dt.year <= (last_year or 9999)
    parts, pairs = [], []
    for number in range(folds):
        print(f"fold {number + 1} of {folds}", file=sys.stderr)
        period = ~early if last_year else early
        held, others = table[(fold == number) & period], table[(fold != number) & period]
        with tempfile.TemporaryDirectory() as folder:
            atlas = geosolar.build(
                table[(fold != number) & early],
                output=Path(folder) / "atlas",
                region="brazil",
                figures=False,
            )
            cases = main_cases(held, others) | (extra_cases(held, others) if extras else {})
            result = held[["station", "date", "region", "rs"]].copy()
            for name, (weather, options) in cases.items():
                if len(weather):
                    estimate = geosolar.estimate(weather, atlas=atlas, **options)
                    result[name] = estimate["rs_est"]
                    result[f"{name} covers"] = estimate["rs_low"].le(
                        held["rs"][weather.index]
                    ) & estimate["rs_high"].ge(held["rs"][weather.index])
                    result[f"{name} width"] = estimate["rs_high"] - estimate["rs_low"]
            result["ra"] = Days.from_table(held).ra
            if extras:
                result = result.assign(**at_exact_points(atlas, held))
                result = result.assign(**other_inputs.interpolated(held, others))
                result.attrs = {}
                pairs.append(other_inputs.at_pairs(atlas, held))
        parts.append(result[is_scored(result)])
    return pd.concat(parts), pairs


def cut(weather: pd.DataFrame, piece: pd.Series) -> pd.DataFrame:
    """Each piece of a series as a station of its own."""
    return weather.assign(station=weather["station"] + "/" + piece.astype(str))


def main_cases(held: pd.DataFrame, others: pd.DataFrame) -> dict:
    plain = held[TEMPERATURE]
    return {
        "hs": (plain, {"model": "hs"}),
        "bc": (plain, {"model": "bc"}),
        "one day": (cut(plain, plain["date"]), {}),
        "series": (plain, {}),
        "+ rain": (held[[*TEMPERATURE, "rain"]], {}),
        "+ rain and humidity": (held[[*TEMPERATURE, "rain", *HUMIDITY]], {}),
        "+ neighbours": (plain, {"network": others}),
    }


def extra_cases(held: pd.DataFrame, others: pd.DataFrame) -> dict:
    plain = held[TEMPERATURE]
    day = (plain["date"] - plain["date"].min()).dt.days
    summer = plain[plain["date"].dt.month <= 4]
    hourly = (
        held.reset_index()
        .merge(other_inputs.read_at_12_utc(), on=["station", "date"])
        .set_index("index")
    )
    morning = hourly[TEMPERATURE].assign(rain=hourly["morning_rain"])
    filed = hourly[PLACE].assign(tmax=hourly["morning_tmax"], tmin=hourly["morning_tmin"])
    everything = held[[*TEMPERATURE, "rain", *HUMIDITY, "wind"]]
    return {
        "all inputs": (everything, {}),
        "+ nearby temperatures": (plain, {"network": others[TEMPERATURE]}),
        "all inputs and neighbours": (everything, {"network": others}),
        "network only": (held[PLACE], {"network": others}),
        "read at 12 UTC, declared": (filed, {"read_at": 9}),
        "read at 12 UTC, undeclared": (filed, {}),
        "a year at a time": (cut(plain, plain["date"].dt.year), {}),
        "7 days": (cut(plain, day // 7), {}),
        "30 days": (cut(plain, day // 30), {}),
        "January-April": (cut(summer, summer["date"].dt.year), {}),
        "3 °C warmer": (plain.assign(tmax=plain["tmax"] + 3, tmin=plain["tmin"] + 3), {}),
        "no rain": (hourly[TEMPERATURE], {}),
        "midnight rain": (hourly[[*TEMPERATURE, "rain"]], {}),
        "12 UTC rain, declared": (morning.assign(rain_utc=12.0), {}),
        "12 UTC rain, undeclared": (morning, {}),
    }


def at_exact_points(atlas: geosolar.Atlas, held: pd.DataFrame) -> dict[str, np.ndarray]:
    """Kriging at each station's own coordinates and altitude, without the rasters."""
    surfaces = fit_surfaces(
        geosolar.read_calibration(atlas.path / "calibration.csv"), KrigingOptions()
    )
    layers, days = surfaces.at(sites_of(stations_of(held))), Days.from_table(held)
    return {
        f"{model.name} exact": model.predict(
            days, [layers[c][0][days.series] for c in model.columns]
        )
        for model in map(get_model, ("hs", "bc"))
    }


def scores(result: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame({name: errors(result[name], result["rs"]) for name in names}).T


def auto() -> None:
    result, pairs = withheld_estimates(co_located_groups, 10, extras=True)
    methods = [*MAIN, *RICHER]
    by_region = {region: scores(rows, methods)["RMSE"] for region, rows in result.groupby("region")}
    show("Ten folds of stations, through the rasters", scores(result, methods).assign(**by_region))
    show("Rasters against exact points", scores(result, ["hs", "hs exact", "bc", "bc exact"]))
    short = {
        name: errors(result[name], result["rs"])
        | {"bc RMSE": errors(result["bc"][result[name].notna()], result["rs"])["RMSE"]}
        for name in ("7 days", "30 days", "January-April")
    }
    show("Short series", pd.DataFrame(short).T)
    covers = result[[f"{name} covers" for name in methods]].astype(float).set_axis(methods, axis=1)
    covers = covers.where(result[methods].notna())
    coverage = covers.groupby(result["region"]).mean().T.assign(all=covers.mean())
    show(
        "Coverage of the 90% interval",
        coverage.assign(width=[result[f"{n} width"].mean() for n in methods]),
    )
    rain = ["no rain", "midnight rain", "12 UTC rain, declared", "12 UTC rain, undeclared"]
    show("Rain read at 12 UTC", scores(result.dropna(subset=rain), rain))
    hours = ["no rain", "read at 12 UTC, declared", "read at 12 UTC, undeclared"]
    read = result.dropna(subset=hours)
    covered = [read[f"{name} covers"].astype(float).mean() for name in hours]
    show("Thermometers read at 12 UTC", scores(read, hours).assign(coverage=covered))
    rivals = ["network only", *other_inputs.INTERPOLATORS]
    show("Network only", scores(result.dropna(subset=rivals), rivals))
    apart = {name: between_years(result, name) for name in ("bc", "series", "a year at a time")}
    show("Differences between years that are kept", pd.Series(apart, name="share").to_frame())
    other_inputs.show_pairs(pairs)
    show("Smoothing", pd.DataFrame({name: smoothing(result, name) for name in MAIN}).T)
    print(
        "\n3 °C more on Tmax and Tmin changes the mean by "
        f"{(result['3 °C warmer'] - result['series']).mean():+.2f}"
    )


def between_years(result: pd.DataFrame, name: str) -> float:
    """The slope of estimated on measured yearly means, as departures from each station's own."""
    days = result.dropna(subset=name)
    years = days.groupby(["station", days["date"].dt.year])
    means = (years[[name, "rs"]].sum().div(years["ra"].sum(), axis=0))[years.size() >= 300]
    departures = means - means.groupby("station").transform("mean")
    return departures[name] @ departures["rs"] / (departures["rs"] @ departures["rs"])


def smoothing(result: pd.DataFrame, name: str) -> dict[str, float]:
    error, station = result[name] - result["rs"], result["station"]
    rank = (result["rs"] / result["ra"]).groupby(station).rank(pct=True)
    months = [station, result["date"].dt.to_period("M")]
    monthly = error.groupby(months).agg(["mean", "size"]).query("size >= 25")["mean"]
    pair = result[[name, "rs"]]
    daily = (pair - pair.groupby(months).transform("mean")).var()
    return {
        "darkest tenth": error[rank <= 0.1].mean(),
        "brightest tenth": error[rank > 0.9].mean(),
        "variance kept": pair[name].var() / pair["rs"].var(),
        "within months": daily[name] / daily["rs"],
        "monthly RMSE": (monthly**2).mean() ** 0.5,
    }


def blocks() -> None:
    show(
        "Five folds of 500 km blocks",
        scores(withheld_estimates(lambda s: blocks_of(s, 500), 5)[0], MAIN),
    )


def years() -> None:
    result, _ = withheld_estimates(co_located_groups, 5, last_year=2022)
    show(
        "Five folds of stations, trained on 2020-2022 and scored on 2023-2024", scores(result, MAIN)
    )


def published() -> None:
    """The papers' own tables, mapped. Martim's stations are INMET's, in earlier years."""
    table = inmet()
    table = table[is_scored(table)]
    rows = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, models in (
            ("ramos2017", ["hs", "bc"]),
            ("martim2020", ["bc"]),
            ("martim2020-seasonal", ["bc"]),
        ):
            for classic in (False, True):
                atlas = geosolar.make_atlas(
                    name, output=Path(folder) / "a", classic=classic, figures=False, overwrite=True
                )
                for model in models:
                    rs = geosolar.estimate(table[TEMPERATURE], atlas=atlas, model=model)["rs_est"]
                    label = f"{name} {model}" + (" --classic" if classic else "")
                    rows[label] = errors(rs, table["rs"])
    inside = table[rs.notna()]
    ours = geosolar.validate(inmet(), models=["bc"], days=inside).set_index(["method", "region"])
    rows["geosolar bc, withheld, on Martim's days"] = (
        ours.loc[("bc", "all"), ["days", "rmse", "mbe"]].set_axis(["days", "RMSE", "MBE"]).to_dict()
    )
    show("Published tables", pd.DataFrame(rows).T)


def filling() -> None:
    """A month in five is hidden at each station. The bundled atlas has seen those days."""
    table = inmet()
    month = table.groupby(["station", table["date"].dt.to_period("M")]).ngroup()
    hidden = (np.random.default_rng(0).random(month.max() + 1) < 0.2)[month]
    filled = geosolar.fill(table.assign(rs=table["rs"].mask(hidden)))
    both = table[hidden & is_scored(table)].merge(
        filled, on=["station", "date"], suffixes=("", "_filled")
    )
    covers = both["rs"].between(both["rs_low"], both["rs_high"]).mean()
    show(
        "Filling",
        pd.DataFrame({"fill": errors(both["rs_filled"], both["rs"]) | {"coverage": covers}}).T,
    )


def knmi() -> None:
    scores = geosolar.validate(other_network("knmi"), folds=13).set_index("method")
    show(
        "KNMI, leave one station out",
        scores[["days", "rmse", "mbe"]],
    )


def gains(table: pd.DataFrame, names: list[str], **options: object) -> dict[str, float]:
    """Leave one station out: each model's RMSE, and how far that is below one pooled fit's."""
    scores = geosolar.validate(table, models=names, folds=table["station"].nunique(), **options)
    scores = scores[scores["region"] == "all"].set_index("method")
    result = {"stations": float(scores["stations"][names[0]])}
    for name in names:
        result[name] = scores["rmse"][name]
        result[f"{name} gain"] = scores["rmse"][f"{name}_national"] - scores["rmse"][name]
    return result


def regions() -> None:
    """Each state alone, on the scored days of 2023-2024, if 12 or more stations have some."""
    table = inmet()
    table = table[table["date"].dt.year >= 2023]
    scored = table[is_scored(table)]
    counts = scored.groupby("state")["station"].nunique()
    for title, days in (("the scored days", scored), ("all days that pass the checks", table)):
        rows = {
            state: gains(days[days["state"] == state], ["bc", "hs"], days=scored)
            for state in counts.index[counts >= 12]
        }
        result = pd.DataFrame(rows).T
        summary = result[["bc gain", "hs gain"]].agg(["mean", "min"])
        show(f"States, calibrated on {title}", pd.concat([result, summary]))


def other_network(name: str) -> pd.DataFrame:
    if name == "knmi":
        return geosolar.read(
            data() / "knmi/daily_2010_2019.csv", stations=data() / "knmi/stations.csv"
        )
    folder = data() / "networks" / name
    return geosolar.read(folder / "daily.parquet", stations=folder / "stations.csv")


def networks() -> None:
    """The formulas abroad, on the days that pass the checks."""
    rows = {}
    for name in ("knmi", "uscrn", "taiwan", "meteoswiss", "fluxnet"):
        folds = 13 if name == "knmi" else 10
        scores = geosolar.validate(other_network(name), models=["hs", "bc"], folds=folds)
        rmse = scores[scores["region"] == "all"].set_index("method")["rmse"]
        rows[name] = rmse[["hs", "hs_national", "bc", "bc_national"]]
    show("Other networks, one station left out", pd.DataFrame(rows).T)


def models() -> None:
    """Every model that can be mapped: its gain over one pooled fit, in three small networks."""
    table = inmet()
    table = table[(table["date"].dt.year >= 2023) & is_scored(table)]
    tables = {state: table[table["state"] == state] for state in ("RJ", "PR")}
    tables["KNMI"] = other_network("knmi").query("date >= '2018'")
    columns = {}
    for label, days in tables.items():
        names = [m.name for m in MODELS.values() if m.coefficients and set(m.inputs) <= set(days)]
        result = gains(days, names)
        columns[label] = {name: result[f"{name} gain"] for name in names}
    show("Gain over one pooled fit", pd.DataFrame(columns))


if __name__ == "__main__":
    for part in chosen_parts(
        formulas,
        auto,
        blocks,
        years,
        published,
        filling,
        knmi,
        regions,
        networks,
        models,
        other_inputs.morning,
    ):
        part()
