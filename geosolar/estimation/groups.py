"""Long tables, estimated some stations at a time. The numbers and warnings are the whole's."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array, blocks
from geosolar.estimation.caveats import report_short_records, short_record_days
from geosolar.estimation.rows import (
    check_request,
    faults_of,
    finished,
    needs_no_formula,
    report_rows,
)
from geosolar.estimation.sites import SITE_COLUMNS, at_known_sites, sampled_at, sites_of
from geosolar.estimation.sources import Source
from geosolar.feedback import step, track
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.examination.doubts import Findings

#: The work on a row takes several times the row's own memory, so a group has about so many.
ROWS_AT_ONCE = 200_000


@step("Estimating")
def estimate_by_groups(daily: DailyTable, source: Source) -> pd.DataFrame:
    """The columns of `rows.estimate_rows`, without a network or a satellite."""
    check_request(daily.frame, source, None, None)
    names = list(daily.frame)
    groups = _groups(daily.series)
    site, sites = _all_sites(daily, groups)
    sampled = sampled_at(sites, source, report=not needs_no_formula(source, names, False))

    results: dict[str, Any] = {}
    doubts: Counter[str] = Counter()
    findings = Findings()
    short_days = np.zeros(len(sites), dtype=int)
    for rows in track(groups, "Estimating"):
        part = daily.take(rows)
        work = at_known_sites(part, source, site[rows], sites, sampled)
        columns, counts = finished(work, part, source)
        doubts.update(counts)
        findings += work.findings
        short_days += short_record_days(work)
        faults = faults_of(work)
        for name, values in columns.items():
            if name not in results:
                results[name] = np.empty(len(site), values.dtype)
            results[name][rows] = values
        del part, work, columns  # before the next group's are made

    findings.report()
    report_rows(results, doubts, faults, names, source.estimator)
    report_short_records(short_days, sites, len(site))
    del site, groups
    for name in ("model", "flag"):
        results[name] = _as_text(results.pop(name))
    return pd.DataFrame(results, copy=False)


def _as_text(labels: Array) -> pd.Series:
    """As `pd.Series(labels)`, in a fraction of its working memory, since there are few kinds."""
    kinds = pd.Series([*pd.unique(labels[pd.notna(labels)]), None])
    known = pd.Index(kinds[:-1], dtype=object)
    parts = blocks(len(labels), ROWS_AT_ONCE)
    texts = [kinds.take(known.get_indexer(labels[part])) for part in parts]
    return pd.concat(texts, ignore_index=True)


def _groups(series: pd.Series) -> list[Array]:
    """The rows of each group of whole series, in the table's order."""
    number = series.factorize()[0] + 1  # 0 for the rows that have none
    sizes = np.bincount(number)
    group = ((np.cumsum(sizes) - sizes) // ROWS_AT_ONCE)[number]
    return list(series.groupby(group).indices.values())


def _all_sites(daily: DailyTable, groups: list[Array]) -> tuple[Array, pd.DataFrame]:
    """As `sites_of` gives them for the whole table: in the order of their first rows."""
    places = DailyTable(daily.frame.filter(SITE_COLUMNS), daily.series)
    site = np.empty(len(daily.series), dtype=np.int32)
    tables, count = [], 0
    for rows in groups:
        own_site, own_sites = sites_of(places.take(rows))
        site[rows] = count + own_site
        tables.append(own_sites.set_axis(rows[own_sites.index]))
        count += len(own_sites)

    sites = pd.concat(tables)
    rank = np.argsort(np.argsort(sites.index)).astype(np.int32)
    return rank[site], sites.sort_index()
