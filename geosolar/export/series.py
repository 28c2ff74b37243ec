"""Estimated series with their intervals."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import date2num

from geosolar.arguments import argument, either
from geosolar.export.style import BLUE, FORMATS, GREY, ORANGE, RS_UNIT, Look, literal
from geosolar.feedback import warn
from geosolar.files.output import check_target, new_file
from geosolar.files.tables import check_format

_MOST_STATIONS = 6


def check_plot(path: Path, lang: str, overwrite: bool) -> None:
    """Refuse a plot that could not be written, before the work."""
    Look(lang)
    check_format(path, tuple(f".{suffix}" for suffix in FORMATS))
    check_target(path, overwrite)


def write_series_plot(table: pd.DataFrame, path: Path, lang: str) -> None:
    """A panel for each station of a result of `estimate`. The extension sets the format."""
    look = Look(lang, (path.suffix.lower()[1:],))
    groups = table.dropna(subset="rs_est").groupby(
        "station", sort=False, dropna=False, observed=True
    )
    if groups.ngroups > _MOST_STATIONS:
        only = either("`geosolar.read(only=...)`", argument("only"))
        warn(
            f"Plotted the first {_MOST_STATIONS} of {groups.ngroups} stations; choose others with "
            f"{only}."
        )
    count = min(groups.ngroups, _MOST_STATIONS)
    figure = look.figure(9, round(2.4 * count + 0.8, 1))
    entries: dict[str, Any] = {}
    for axes, (station, days) in zip(
        figure.subplots(count, squeeze=False)[:, 0], groups, strict=False
    ):
        days = days.drop_duplicates("date").set_index("date").sort_index().asfreq("D")
        time, few = date2num(days.index.to_numpy()), len(days) < 100
        axes.plot(time, days["ra"], color=GREY, linewidth=0.8, label="Ra")
        if days["rs_low"].notna().any():
            band = {"color": BLUE, "alpha": 0.2, "linewidth": 6 if len(days) == 1 else 0}
            axes.fill_between(
                time, days["rs_low"], days["rs_high"], label=look("90% interval"), **band
            )
        axes.plot(
            time,
            days["rs_est"],
            ".-",
            color=BLUE,
            linewidth=0.7,
            markersize=5 if few else 1,
            label=look("Estimated"),
        )
        if "rs" in days and days["rs"].dtype.kind == "f" and days["rs"].notna().any():
            axes.plot(
                time,
                days["rs"],
                ".",
                color=ORANGE,
                markersize=5 if few else 2,
                label=look("Measured"),
            )
        axes.set(
            ylabel=f"Rs ({RS_UNIT})",
            xlim=(time[0] - 2, time[-1] + 2),
            ylim=(0, 1.05 * np.nanmax(days["ra"]) + 0.1),
        )
        axes.set_title(literal(station), loc="left", size=10)
        look.plain(axes, dates=True)
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=4,
        frameon=False,
        fontsize=9,
    )
    with new_file(path) as scratch:
        look.save(figure, scratch.with_suffix(""))
