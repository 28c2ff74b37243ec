"""Revising estimates by what other stations measured on the same days."""

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import HUMIDITIES, Input, Method
from geosolar.auto.model import Auto
from geosolar.auto.neighbours import REACH_KM, Neighbours, has_neighbours
from geosolar.estimation.estimates import Estimates
from geosolar.estimation.sites import AtSites, at_sites
from geosolar.estimation.sources import FromAtlas, Source, learned_by
from geosolar.feedback import warn
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import unit_vectors
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.quality import Screening
from geosolar.weather.table import require


def auto_for_neighbours(source: Source) -> Auto | None:
    """The source's own `auto`, if neighbours won there. If they were never tried, Brazil's."""
    learned = source.learned if source.learned.tried_neighbours else learned_by(Atlas())
    if learned.auto and learned.auto.neighbours:
        return learned.auto
    warn("Neighbours did not help at this atlas's withheld stations, so they are not used.")
    return None


def revise_site(
    estimates: Estimates,
    rows: Array,
    day: Array,
    place: Array,
    auto: Auto,
    around: Neighbours,
    allowed: Array,
) -> None:
    """Revise one site's `rows`, whose dates are `day`, from the `allowed` stations `around` it."""
    assert auto.neighbours
    features = around.features(place, day, estimates.values[rows], allowed)
    reached = has_neighbours(features)
    rows, values = rows[reached], auto.neighbours.predict(features.take(reached))

    for method, own in estimates.by_method(rows):
        scaled = auto.record_with_neighbours(method).scaled(values[own])
        estimates.revise(rows[own], scaled, (method or Method()).plus(Input.NEIGHBOURS))


def revise_by_network(
    work: AtSites, daily: DailyTable, network: DailyTable, source: Source
) -> None:
    """Revise the rows of `daily` that have an estimate."""
    option = argument("network")
    require(daily.frame, COORDINATES, option)
    auto = auto_for_neighbours(source)
    if auto is None:
        return

    screening = Screening.of(network, option, source.estimator.limits, correct=False)
    codes = network.codes().reindex(screening.stations.index)
    sensors = sensors_of(screening.stations, codes)
    # A site's own radiation is never read, not even as a witness for its neighbours.
    is_a_site = codes.isin(work.sites["station"]) | sensors.isin(work.sites["station"])
    days = screening.run(barred=is_a_site.to_numpy()).days

    estimate_there = np.full(len(days), np.nan)
    if isinstance(source, FromAtlas):
        # The neighbours' errors say most about the site's when both come from the same inputs.
        absent = [name for name in ("rain", *HUMIDITIES, "sunshine") if name not in daily.frame]
        table = screening.table.drop(columns=absent, errors="ignore")
        table = table.assign(tmax=days.tmax, tmin=days.tmin)
        there = at_sites(DailyTable(table, table["station"]), source, report=False)
        estimate_there = there.estimates.clearness
    around = Neighbours.of(days, estimate_there)

    places = unit_vectors(work.sites["latitude"], work.sites["longitude"])
    estimated = np.flatnonzero(np.isfinite(work.estimates.clearness))
    for site, group in pd.Series(estimated).groupby(work.site[estimated]):
        code, rows = work.sites["station"].iloc[site], group.to_numpy()
        allowed = np.asarray((codes != code) & (sensors != code))
        revise_site(work.estimates, rows, work.days.day[rows], places[site], auto, around, allowed)

    if not any(Input.NEIGHBOURS in method.inputs for method in work.estimates.methods):
        warn(f"{option}: no other station within {REACH_KM:g} km measured on these days.")


def sensors_of(stations: pd.DataFrame, codes: pd.Series) -> pd.Series:
    """For each station, the code of the one whose pyranometer it has: its own, unless paired."""
    return stations.get("rs_station", codes).fillna(codes)
