"""What is not believed of a network: its stations' values, its dates, and its codes."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from geosolar.arguments import NETWORK, aimed, argument
from geosolar.arrays import Array
from geosolar.estimation.sites import AtSites
from geosolar.feedback import some, warn
from geosolar.models import Days
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.weather.examination.doubts import Findings
from geosolar.weather.examination.stage import examine_network_dates
from geosolar.weather.names import WEATHER_WORDS
from geosolar.weather.quality import Screened, Screening

#: Coordinates that were rounded may put one station this far from itself.
_SAME_PLACE_KM = 15.0
_SAME_READING = 0.11  # °C, after rounding and a change of unit
#: Numbers that geosolar itself writes beside the weather.
_RESULTS = ("ra", "rs_est", "rs_low", "rs_high", "rs_checked", "rso_fao", "rso_allen", "rs_km")


def believed(
    screening: Screening, is_own: Array, trusted: Collection[str], work: AtSites | None
) -> Screened:
    """The network's days without what is faulty or doubted, of which the user is told.

    `is_own` marks the stations that are the sites themselves, and `work` has the sites' days.
    """
    screened = screening.run(excluded=is_own)
    days, findings = screened.days, screened.findings
    # A lone site's own rows in the network are not used, so nothing is said of them.
    is_unused = is_own & (work is not None and len(work.sites) == 1)
    findings = findings.only(d for d in findings.doubts if not is_unused[days.series[d.rows[0]]])
    if not any(doubt.column == "rs" for doubt in findings.doubts):
        _report_rejected(screening.days.rs, days.rs)

    if "date" not in trusted:
        names, others = screening.stations.index.to_numpy(), ~is_own[days.series]
        if work is not None:
            dated = work.days.take(np.flatnonzero(~work.refused["missing_date"]))
            by_sites = examine_network_dates(days, names, others, dated, "the site's temperatures")
            by_sites = _with_the_unjudged(by_sites, days, names, others)
            days, findings = by_sites.blanked(days), findings + by_sites
        by_others = examine_network_dates(days, names, others, days, "its neighbours' temperatures")
        days, findings = by_others.blanked(days), findings + by_others
    findings.report(NETWORK)
    return replace(screened, days=days, findings=findings)


def _with_the_unjudged(findings: Findings, days: Days, names: Array, others: Array) -> Findings:
    """If most of the stations near the sites have wrong dates, so have the rest of their files."""
    doubted = np.zeros(len(days), dtype=bool)
    for doubt in findings.doubts:
        doubted[doubt.rows] = True
    stations = len(np.unique(days.series[doubted]))
    if stations < 2 or doubted.sum() < findings.examined["date"] / 2:
        return findings

    rest = np.flatnonzero(others & ~doubted & np.isin(days.day, days.day[doubted]))
    model, more = findings.doubts[0], []
    for station, group in pd.Series(rest).groupby(days.series[rest]):
        rows = group.to_numpy()
        first, last = days.day[rows[[0, -1]]].astype("datetime64[D]")
        more.append(replace(model, series=names[station], rows=rows, first=first, last=last))
    evidence = "is given with those of stations whose dates disagree with the site's"
    return findings.only([*findings.doubts, *(replace(d, evidence=evidence) for d in more)])


def _report_rejected(given: Array, kept: Array) -> None:
    """A few faults are usual in any network, and pass without a word."""
    measured, passed = np.isfinite(given).sum(), np.isfinite(kept).sum()
    if passed < measured / 2:
        warn(
            f"{argument(NETWORK)}: {measured - passed:,} of {measured:,} values of rs fail "
            "quality control, and are not used. If they are not in MJ/m², give their unit with "
            f"{aimed(NETWORK, 'rs_unit')}."
        )


def sites_under_other_codes(work: AtSites, days: Days, codes: pd.Series) -> dict[int, list[str]]:
    """By site, the `codes` of the stations that have its place and its temperatures.

    `days` are the stations', sorted by station and date.
    """
    starts = np.searchsorted(days.series, np.arange(len(codes) + 1))
    km = distances(
        unit_vectors(work.sites["latitude"], work.sites["longitude"]),
        unit_vectors(days.latitude[starts[:-1]], days.longitude[starts[:-1]]),
    )
    aliases: dict[int, list[str]] = {}
    for site, station in np.argwhere(km < _SAME_PLACE_KM):
        code = codes.iloc[station]
        if code == work.sites["station"].iloc[site]:
            continue
        ours = work.days.take(np.flatnonzero(work.site == site))
        theirs = days.take(np.arange(starts[station], starts[station + 1]))
        _, here, there = np.intersect1d(ours.day, theirs.day, return_indices=True)
        gaps = np.maximum(
            abs(ours.tmax[here] - theirs.tmax[there]), abs(ours.tmin[here] - theirs.tmin[there])
        )
        gaps = gaps[np.isfinite(gaps)]
        fewest = 1 if km[site, station] < 1 else 5
        if len(gaps) >= fewest and (gaps <= _SAME_READING).mean() >= 0.8:
            aliases.setdefault(int(site), []).append(code)

    if aliases:
        found = some(dict.fromkeys(code for own in aliases.values() for code in own))
        warn(
            f"{argument(NETWORK)}: {found} has the place and the temperatures of the site, so it "
            "is taken for the site itself, and is not used as its neighbour."
        )
    return aliases


def report_unknown_columns(table: pd.DataFrame) -> None:
    """In a network without radiation, name the columns of daily numbers that were passed over."""
    if "rs" in table:
        return
    first_station = table[table["station"].isin(table["station"].iloc[:1])].head(1000)
    unknown = []
    for name in table.columns.difference([*WEATHER_WORDS, *_RESULTS], sort=False):
        text = first_station[name].astype(str).str.replace(",", ".")
        if pd.to_numeric(text, errors="coerce").nunique() > min(2, len(first_station) - 1):
            unknown.append(name)
    if unknown:
        warn(
            f"{argument(NETWORK)} has no rs, and its numbers under {some(unknown)} are not used. "
            f"If they are the radiation, give {aimed(NETWORK, 'columns', {'rs': unknown[0]})}."
        )
