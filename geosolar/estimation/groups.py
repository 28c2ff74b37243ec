"""Long tables, estimated some stations at a time. The numbers and warnings are the whole's."""

from collections import Counter
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from geosolar.arrays import Array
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
from geosolar.files import packed
from geosolar.files.packed import Packed, frame_of
from geosolar.files.pieces import LongTable
from geosolar.results import kept_names
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.reading import packed_columns

#: Gives some rows of a daily table, with those of the named columns that it has.
_Take = Callable[[Array, Collection[str]], DailyTable]


def estimate_by_groups(daily: DailyTable, source: Source) -> dict[str, Array]:
    """The columns of `rows.estimate_rows`, without a network or a satellite."""
    check_request(daily.frame, source, None, None)

    def take(rows: Array, names: Collection[str]) -> DailyTable:
        columns = {name: daily.frame[name] for name in names if name in daily.frame}
        frame = frame_of({name: Packed(column).take(rows) for name, column in columns.items()})
        return DailyTable(frame, Packed(daily.series).take(rows))

    return _estimated(take, list(daily.frame), _groups(daily.series), source)


@step("Estimating")
def estimate_packed(daily: DailyTable, source: Source) -> tuple[LongTable, dict[str, Array]]:
    """The rows with their results, to be written in pieces; and the results alone.

    `daily` is emptied, so that the memory of its columns is free for the work.
    """
    check_request(daily.frame, source, None, None)
    given = packed_columns(daily)

    def take(rows: Array, names: Collection[str]) -> DailyTable:
        frame = frame_of({name: given[name].take(rows) for name in names if name in given})
        return DailyTable(frame, Packed(daily.series).take(rows))

    results = _estimated(take, list(given), _groups(daily.series), source)
    columns = {kept: given[name] for name, kept in kept_names(given, results).items()}
    columns |= {name: Packed(pd.Series(values, copy=False)) for name, values in results.items()}

    def rows(part: slice) -> pd.DataFrame:
        return frame_of({name: column.take(part) for name, column in columns.items()})

    examples = {name: column.values for name, column in columns.items()}
    return LongTable(len(daily.series), rows, examples), results


def _groups(series: pd.Series) -> list[Array]:
    """The rows of each group of whole series, in the table's order."""
    number = series.factorize()[0] + 1  # 0 for the rows that have none
    sizes = np.bincount(number)
    group_of_series = (np.cumsum(sizes) - sizes) // packed.ROWS_AT_ONCE
    group = group_of_series.astype(np.min_scalar_type(group_of_series[-1]))[number]
    order = np.argsort(group, kind="stable").astype(np.min_scalar_type(-len(series)))
    return [rows for rows in np.split(order, np.cumsum(np.bincount(group))) if len(rows)]


@step("Estimating")
def _estimated(
    take: _Take, names: list[str], groups: list[Array], source: Source
) -> dict[str, Array]:
    """The result's columns for the whole table, made a group at a time.

    Each of the `groups` has the positions of its rows, and `take(rows, names)` gives their daily
    table with the columns `names`.
    """
    site, sites = _all_sites(take, groups)
    sampled = sampled_at(sites, source, report=not needs_no_formula(source, names, False))

    results: dict[str, Array] = {}
    doubts: Counter[str] = Counter()
    short_days = np.zeros(len(sites), dtype=int)
    for rows in track(groups, "Estimating"):
        part = take(rows, names)
        work = at_known_sites(part, source, site[rows], sites, sampled)
        columns, counts = finished(work, part, source)
        doubts.update(counts)
        short_days += short_record_days(work)
        faults = faults_of(work)
        for name, values in columns.items():
            if name not in results:
                results[name] = np.empty(len(site), values.dtype)
            results[name][rows] = values
        del part, work, columns

    report_rows(results, doubts, faults, names, source.estimator)
    report_short_records(short_days, sites, len(site))
    return results


def _all_sites(take: _Take, groups: list[Array]) -> tuple[Array, pd.DataFrame]:
    """As `sites_of` gives them for the whole table: in the order of their first rows."""
    site = np.empty(sum(map(len, groups)), dtype=np.int32)
    tables, count = [], 0
    for rows in groups:
        own_site, own_sites = sites_of(take(rows, SITE_COLUMNS))
        site[rows] = count + own_site
        tables.append(own_sites.set_axis(rows[own_sites.index]))
        count += len(own_sites)

    sites = pd.concat(tables)
    rank = np.argsort(np.argsort(sites.index)).astype(np.int32)
    return rank[site], sites.sort_index()
