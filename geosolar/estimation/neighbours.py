"""Revising estimates by what other stations recorded on the same days."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from geosolar.arguments import NETWORK, argument
from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import OF_NETWORK, OPTIONAL_COLUMNS, Input, Method
from geosolar.auto.model import Auto
from geosolar.auto.neighbours import REACH_KM, Neighbours, inputs_present
from geosolar.errors import InputError
from geosolar.estimation.blending import is_sunshine_formula, revise_by_sunshine
from geosolar.estimation.estimates import Estimates
from geosolar.estimation.network_doubts import (
    believed,
    report_unknown_columns,
    sites_under_other_codes,
)
from geosolar.estimation.sites import AtSites, at_sites, mapped_range
from geosolar.estimation.sources import FromTable, Source, learned_by
from geosolar.feedback import warn
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import unit_vectors
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.inputs import reading_for
from geosolar.weather.origin import MODELLED, WEATHER_ORIGIN
from geosolar.weather.quality import Screening
from geosolar.weather.table import require

#: The flag of a day that goes without the network, or without its radiation, for a doubt.
NETWORK_DOUBTED = "network_doubted"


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
    values = auto.neighbours.predict(features)

    for method, has_method in estimates.by_method(rows):
        for added, has_input in inputs_present(features).items():
            # Others' weather was never tried on an estimate from sunshine, which knows far more.
            if added is Input.NEARBY and is_sunshine_formula(method):
                continue
            record, own = auto.record_with(added, method), has_method & has_input
            if record:
                revised = (method or Method()).plus(added)
                estimates.revise(rows[own], record.scaled(values[own]), revised)


@dataclass
class Network:
    """A user's other stations, screened, and ready to speak for the places between them."""

    around: Neighbours
    #: For each station, its code and that of its pyranometer.
    codes: pd.Series
    sensors: pd.Series
    #: By the position of a site, the codes under which it is among the stations.
    aliases: dict[int, list[str]]
    #: The dates, in days since 1970, on which the examination left something out.
    doubted_days: Array

    @classmethod
    def of(
        cls, network: DailyTable, source: Source, sites: pd.DataFrame, work: AtSites | None = None
    ) -> "Network":
        """`sites` is the daily table of the places that it is to serve, and `work` their days."""
        option, table = argument("network"), network.frame
        has_temperatures = {"tmax", "tmin"} <= set(table)
        report_unknown_columns(table)
        if "rs" not in table and not has_temperatures:
            raise InputError(
                f"{option} has neither rs nor tmax and tmin. Give stations that do.",
                remedy={"network": ...},
            )

        if WEATHER_ORIGIN in table and (table[WEATHER_ORIGIN] == MODELLED).any():
            warn(
                f"{option} has a reanalysis's temperatures, which are taken for a station's. "
                "Errors may be larger than the interval shows."
            )

        screening = Screening.of(
            network,
            option,
            source.estimator.limits,
            correct=False,
            needs_rs=not has_temperatures,
            needed=(),
            typical_range=mapped_range(source),
        )
        codes = network.codes().reindex(screening.stations.index)
        sensors = sensors_of(screening.stations, codes)
        aliases = {} if work is None else sites_under_other_codes(work, screening.weather, codes)

        # A site's own radiation is never read, not even as a witness for its neighbours.
        own = [*(sites["station"].unique() if "station" in sites else [])]
        own += [code for codes_of_site in aliases.values() for code in codes_of_site]
        is_own = (codes.isin(own) | sensors.isin(own)).to_numpy()
        screened = believed(screening, is_own, network.trusted, work)
        days, sound = screened.days, screened.as_daily_table(screening.table)

        def estimated_without(columns: list[str]) -> Array:
            if isinstance(source, FromTable):
                return np.full((len(days), 3), np.nan)
            daily = replace(sound, frame=sound.frame.drop(columns=columns, errors="ignore"))
            at_stations = at_sites(daily, source, report=False)
            if "sunshine" not in columns:
                revise_by_sunshine(at_stations)
            return at_stations.estimates.values

        optional = [name for names in OPTIONAL_COLUMNS.values() for name in names]
        site_lacks = [name for name in optional if name in screening.table and name not in sites]
        site_lacks += ["sunshine"] * days.has("sunshine")  # the site's own is blended in later
        best = estimated_without([])
        like_site = estimated_without(site_lacks) if site_lacks and "tmax" in sites else best
        doubted = [days.day[doubt.rows] for doubt in screened.findings.doubts]
        doubted_days = np.unique(np.concatenate([days.day[:0], *doubted]))
        around = Neighbours.of(days, like_site[:, 0], best)
        return cls(around, codes, sensors, aliases, doubted_days)

    def others_than(self, *codes: object) -> Array:
        return ~(self.codes.isin(codes) | self.sensors.isin(codes)).to_numpy()


def revise_by_network(work: AtSites, daily: DailyTable, given: DailyTable, source: Source) -> None:
    """Revise the estimates of `daily`, and give one to the rows that have no weather."""
    option = argument("network")
    require(daily.frame, COORDINATES, option)
    auto = auto_for_neighbours(source)
    if auto is None:
        return
    with reading_for(NETWORK):
        network = Network.of(given, source, daily.frame, work)

    places = unit_vectors(work.sites["latitude"], work.sites["longitude"])
    placed = np.isfinite(places.sum(axis=1))[work.site]
    wanted = np.flatnonzero(placed & ~work.refused["missing_date"])
    for site, group in pd.Series(wanted).groupby(work.site[wanted]):
        rows, code = group.to_numpy(), work.sites["station"].iloc[site]
        allowed = network.others_than(code, *network.aliases.get(site, []))
        day = work.days.day[rows]
        revise_site(work.estimates, rows, day, places[site], auto, network.around, allowed)

    # A row is flagged if a doubt left it without the best that the network seemed to offer.
    best = {Input.NEIGHBOURS} if "rs" in given.frame else set(OF_NETWORK)
    is_served = [not method.inputs.isdisjoint(best) for method in work.estimates.methods]
    goes_without = ~np.array([*is_served, False])[work.estimates.method_index]
    work.noted[NETWORK_DOUBTED] = goes_without & np.isin(work.days.day, network.doubted_days)

    is_unused = all(method.inputs.isdisjoint(OF_NETWORK) for method in work.estimates.methods)
    if is_unused and not work.noted[NETWORK_DOUBTED].any():
        uses_weather = Method.of(Input.NEARBY) in auto.records and not isinstance(source, FromTable)
        what = "has weather or radiation" if uses_weather else "measured"
        message = f"{option}: no other station within {REACH_KM:g} km {what} on these days."
        if not uses_weather and "tmax" in given.frame:
            message += " With these coefficients, only the stations' radiation can be used."
        warn(message)


def sensors_of(stations: pd.DataFrame, codes: pd.Series) -> pd.Series:
    """For each station, the code of the one whose pyranometer it has: its own, unless paired."""
    return stations.get("rs_station", codes).fillna(codes)
