"""Weather files for DSSAT (.WTH) and APSIM (.met). Nothing missing is ever made up."""

import re
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import either
from geosolar.errors import InputError, OutputError
from geosolar.feedback import some, warn
from geosolar.files.output import check_target, file_names, new_file
from geosolar.files.sources import PathLike
from geosolar.files.tables import check_format
from geosolar.models.days import PLAUSIBLE
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.origin import ESTIMATED, MODELLED, ORIGIN, UNKNOWN, comments_on_estimates

CROP_FORMATS = (".wth", ".met")
_COLUMNS = ["rs", "tmax", "tmin", "rain"]
_TWO_DIGIT_YEARS = range(1936, 2036)


def write_crop_files(daily: DailyTable, path: PathLike, overwrite: bool) -> list[Path]:
    """Write a file for each series, or none at all. `geosolar.write_weather` has the rules."""
    dssat = check_format(path, CROP_FORMATS) == ".wth"
    table = daily.by_series()
    if "rs_est" in table:
        table = table.assign(rs=pd.to_numeric(table["rs_est"]), **{ORIGIN: ESTIMATED})

    stations = table.groupby("station", sort=False, dropna=False, observed=True)
    if stations.ngroups > 1 and "{station}" not in str(path):
        raise OutputError(
            f"{path}: holds one station, and the input has {stations.ngroups}. Choose one with "
            f"{either('a filter', '--only')}, or put {{station}} in the name, as in "
            f"{{station}}{Path(path).suffix}."
        )

    names, texts = file_names(table["station"].unique()), {}
    for code, rows in stations:
        target = Path(str(path).replace("{station}", names.get(code, "site")))
        check_target(target, overwrite)
        days = _complete(rows, f"{'DSSAT' if dssat else 'APSIM'} cannot run on {code}", dssat)
        place = rows.reindex(columns=["name", "latitude", "longitude", "altitude"]).ffill().iloc[-1]
        facts = place.dropna().to_dict() | {"station": code} | _climate(days, code)

        origins = rows.set_index("date").reindex(index=days.index, columns=[ORIGIN])[ORIGIN]
        estimated = origins.isin([ESTIMATED, MODELLED, UNKNOWN]).to_numpy()
        facts["comments"] = comments_on_estimates(
            "SRAD" if dssat else "radn", days.index, estimated
        )
        texts[target] = _wth(days, facts, target.stem) if dssat else _met(days, facts)

    for target, text in texts.items():
        with new_file(target) as scratch:
            scratch.write_text(text, encoding="ascii")
    return list(texts)


def _complete(rows: pd.DataFrame, refusal: str, dssat: bool) -> pd.DataFrame:
    """One row for every date, or an error that lists the days at fault."""
    if absent := [name for name in _COLUMNS if name not in rows]:
        raise InputError(
            f"{refusal} without {' and '.join(absent)}. Add the column, or write .csv."
        )
    if undated := rows["date"].isna().sum():
        raise InputError(f"{refusal}: {undated} rows have no date. Complete or delete them.")
    days = rows.set_index("date")[_COLUMNS].sort_index().astype(float)
    every = pd.date_range(days.index[0], days.index[-1])
    faults = {
        "no row": every.difference(days.index),
        "two rows": days.index[days.index.duplicated()],
    }
    for name in _COLUMNS[1:]:
        faults[f"no usable {name}"] = days.index[~days[name].between(*PLAUSIBLE[name])]
    faults["tmax below tmin"] = days.index[days["tmax"] < days["tmin"]]
    faults["no radiation"] = days.index[days["rs"].isna() & (days["tmax"] >= days["tmin"])]
    if dssat:
        faults["tmax and tmin both 0"] = days.index[
            (days[["tmax", "tmin"]].round(1) == 0).all(axis=1)
        ]
    if found := [f"{reason} on {_spans(dates)}" for reason, dates in faults.items() if len(dates)]:
        raise InputError(f"{refusal}: {'; '.join(found)}. Complete those days, or cut the period.")
    return days


def _spans(dates: pd.DatetimeIndex) -> str:
    days = np.unique(dates.to_numpy().astype("datetime64[D]"))
    runs = np.split(days, np.flatnonzero(np.diff(days).astype(int) > 1) + 1)
    return some((f"{run[0]} to {run[-1]}" if len(run) > 1 else run[0] for run in runs), 12)


def _climate(days: pd.DataFrame, code: object) -> dict[str, float]:
    """TAV and AMP as APSIM defines them: the mean and the range of each year's monthly means.

    Only whole years count. A record without one uses its twelve months, if it has them.
    """
    mean = (days["tmax"] + days["tmin"]) / 2
    groups = mean.groupby([mean.index.year, mean.index.month])
    monthly = groups.mean().where(groups.size() >= 15).unstack().reindex(columns=range(1, 13))
    years = (
        monthly.dropna()
        if monthly.notna().all(axis=1).any()
        else monthly.mean().to_frame().T.dropna()
    )
    if years.empty:
        warn(
            f"{code}: TAV and AMP need all twelve months, so they are left out. Set them in the "
            "crop model."
        )
        return {}
    return {"tav": years.mean(axis=1).mean(), "amp": (years.max(axis=1) - years.min(axis=1)).mean()}


def _ascii(text: object) -> str:
    plain = unicodedata.normalize("NFKD", str(text)).encode("ascii", "ignore").decode()
    return re.sub(r"[^\w .,-]+", " ", plain).strip()[:60]


def _wth(days: pd.DataFrame, facts: dict[str, Any], stem: str) -> str:
    """DSSAT reads each value from under its heading, skipping the field's first character."""
    short = all(year in _TWO_DIGIT_YEARS for year in days.index.year[[0, -1]])
    code = _ascii(facts["station"]) if len(str(facts["station"])) == 4 else _ascii(stem)
    code = re.sub(r"\W", "", code).upper().ljust(4, "X")[:4]
    layout = {
        "latitude": "9.3f",
        "longitude": "9.3f",
        "altitude": "6.0f",
        "tav": "6.1f",
        "amp": "6.1f",
    }
    site = "".join(format(facts.get(name, -99), spec) for name, spec in layout.items())
    lines = [
        # A dollar sign announces four-digit years, which DSSAT reads from version 4.8.
        f"{'*' if short else '$'}WEATHER DATA : {_ascii(facts.get('name', facts['station']))}",
        *facts["comments"],
        "",
        "@ INSI      LAT     LONG  ELEV   TAV   AMP REFHT WNDHT",
        f"  {code}{site} -99.0 -99.0",
        f"{'@DATE' if short else '@  DATE'}  SRAD  TMAX  TMIN  RAIN",
    ]
    stamps = days.index.strftime("%y%j" if short else "%Y%j")
    lines += [
        stamp + "".join(f"{v:6.1f}" for v in row)
        for stamp, row in zip(stamps, days.to_numpy(), strict=True)
    ]
    return "\n".join(lines) + "\n"


def _met(days: pd.DataFrame, facts: dict[str, Any]) -> str:
    lines = ["[weather.met.weather]", f"!station number = {_ascii(facts['station'])}"]
    lines += [f"!station name = {_ascii(facts['name'])}"] if "name" in facts else []
    lines += facts["comments"]
    for name, spec, unit in (
        ("latitude", ".4f", "DECIMAL DEGREES"),
        ("longitude", ".4f", "DECIMAL DEGREES"),
        ("tav", ".2f", "oC"),
        ("amp", ".2f", "oC"),
    ):
        if name in facts:
            lines.append(f"{name} = {facts[name]:{spec}} ({unit})")
    lines += [
        "",
        "year  day     radn    maxt    mint    rain",
        "  ()   () (MJ/m^2)    (oC)    (oC)    (mm)",
    ]
    for date, *row in days.itertuples():
        lines.append(f"{date.year} {date.day_of_year:4} " + "".join(f"{v:8.2f}" for v in row))
    return "\n".join(lines) + "\n"
