"""Daily Rs at withheld stations.

The stations are dealt into folds. For each fold, quality control, variograms, the national fit
and the `auto` networks are all redone without the fold's radiation. Kriging then withholds one
station (or one block) at a time. So no estimate uses anything made from its station's radiation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from geosolar.arrays import Array, in_threads
from geosolar.atlas.surfaces import FEWEST_STATIONS, sites_of, station_noise
from geosolar.auto import features, training
from geosolar.auto.methods import NEIGHBOURS, SITE_METHODS, WITH_NEIGHBOURS
from geosolar.auto.neighbours import Neighbours, has_neighbours
from geosolar.auto.training import Networks, Trainer
from geosolar.calibration.fitting import fit
from geosolar.errors import InputError
from geosolar.feedback import track
from geosolar.models import Days, Model
from geosolar.spatial.classic import ClassicKriging
from geosolar.spatial.sphere import KM_PER_DEGREE
from geosolar.spatial.station_set import StationSet, withheld
from geosolar.weather.quality import Screening

FEWEST_TO_VALIDATE = 5


@dataclass
class Withheld:
    """Rs on each day by method; for `auto`, rows of Rs/Ra and the two half-widths."""

    formulas: dict[str, Array] = field(default_factory=dict)
    auto: dict[str, Array] = field(default_factory=dict)
    #: The networks trained on every station, and each station's own range of temperature.
    networks: Networks | None = None
    ranges: Array | None = None


def twins_of(stations: pd.DataFrame) -> Array:
    """One label for stations that share a pyranometer or a place, which are withheld together."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(stations)
    place = stations[["latitude", "longitude"]].round(3).to_numpy()
    _, first, same = np.unique(place, axis=0, return_index=True, return_inverse=True)
    donors = stations.get("rs_station", pd.Series(None, stations.index, dtype=object))
    sensor = donors.where(donors.notna(), stations.index.to_series()).factorize()[0]
    links = np.concatenate([first[same.ravel()], np.unique(sensor, return_index=True)[1][sensor]])
    graph = coo_array((np.ones(2 * count), (np.tile(np.arange(count), 2), links)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def blocks_of(stations: pd.DataFrame, km: float) -> Array:
    """A label for each station's square of about `km` a side."""
    if km <= 0:
        raise InputError(f"--block-km {km:g}: must be positive, such as 500.")
    row = np.floor(stations["latitude"].to_numpy() * KM_PER_DEGREE / km)
    shrink = np.cos((row + 0.5) * np.radians(km / KM_PER_DEGREE))
    column = np.floor(stations["longitude"].to_numpy() * KM_PER_DEGREE * shrink / km)
    return np.unique(row * 1e6 + column, return_inverse=True)[1]


def deal(groups: Array, folds: int) -> Array:
    """Each station's fold, keeping groups whole. The same on every run."""
    return np.asarray((np.random.default_rng(0).permutation(groups.max() + 1) % folds)[groups])


class CrossValidation:
    """`members` marks the stations that make up the network; the others get no estimates."""

    def __init__(
        self,
        screening: Screening,
        members: Array,
        models: Sequence[Model],
        min_days: int,
        folds: int,
        block_km: float | None = None,
    ):
        self._screening, self._members = screening, members
        self._models, self._min_days = models, min_days
        self._sites = sites_of(screening.stations)
        self._twins = self._groups = twins_of(screening.stations)
        if block_km is not None:
            first = np.unique(self._twins, return_index=True)[1]
            self._groups = blocks_of(screening.stations, block_km)[first[self._twins]]
        if folds < 2 or len(np.unique(self._groups[members])) < 2:
            raise InputError(
                "Validation needs two or more --folds, and stations in two or more blocks."
            )
        self._folds = np.full(len(members), -1)
        self._folds[members] = deal(np.unique(self._groups[members], return_inverse=True)[1], folds)

    def run(self, auto: bool, final: Days | None = None) -> Withheld:
        """With `final`, the days as screened with every station, also train on them all."""
        result, weather = Withheld(), self._screening.weather
        trainer = self._trainer(result) if auto else None

        def work(fold: int | None) -> None:
            if fold is None:
                assert trainer and final
                result.networks = trainer.train(final, self._members)
                return
            held = self._folds == fold
            days = self._screening.run(barred=held).days
            rows = np.flatnonzero(held[weather.series])
            outputs = [(result.formulas, self._formulas(days, held, rows))]
            if trainer:
                outputs.append((result.auto, self._auto(trainer, days, held, rows)))
            for store, estimates in outputs:
                for name, values in estimates.items():
                    blank = np.full((len(weather), *values.shape[1:]), np.nan, dtype=np.float32)
                    store.setdefault(name, blank)[rows] = values

        jobs: list[int | None] = list(range(self._folds.max() + 1))
        jobs += [None] if trainer and final else []
        label = "Training and validating" if trainer else "Validating"
        for _ in track(in_threads(work, jobs, most=2), label, len(jobs)):
            pass
        return result

    def _kriged(
        self,
        values: Array,
        days: Array,
        teachers: Array,
        groups: Array,
        networks: dict[bytes, StationSet],
    ) -> Array:
        """`values` at every station from outside its group, by a variogram of `teachers` alone."""
        values = np.where(self._members[:, None], values, np.nan)
        rows = np.flatnonzero(teachers & np.isfinite(values).all(axis=1))
        if len(rows) < FEWEST_STATIONS:
            return np.full(values.shape, np.nan)
        noise = station_noise(days)
        if (key := rows.tobytes()) not in networks:
            networks[key] = StationSet(self._sites.take(rows), noise[rows])
        trend, variogram = (
            networks[key].drift.trend(self._sites),
            networks[key].variogram(values[rows]),
        )
        return withheld(self._sites, values, trend, variogram, noise, groups)

    def _formulas(self, days: Days, held: Array, rows: Array) -> dict[str, Array]:
        estimates, count, teachers = {}, len(held), self._members & ~held
        # Faulty temperatures are blank in both, but no radiation reaches a formula.
        part, networks = self._screening.weather.take(rows), {}  # type: ignore[var-annotated]
        for model in self._models:
            if not model.coefficients:
                estimates[model.name] = model.predict(part, ())
                continue
            local = fit(model, days, days.series, count, self._min_days)
            safe = self._kriged(
                model.to_kriging_space(local.coefficients),
                local.days,
                teachers,
                self._groups,
                networks,
            )
            pooled = fit(model, days, np.where(teachers[days.series], 0, -1), 1).coefficients
            for name, coefficients in (
                (model.name, model.from_kriging_space(safe)),
                (f"{model.name}_classic", self._classic(local.coefficients, teachers)),
                (f"{model.name}_national", np.repeat(pooled, count, axis=0)),
            ):
                estimates[name] = model.predict(
                    part, coefficients.clip(*model.bounds)[part.series].T
                )
        return estimates

    def _classic(self, coefficients: Array, teachers: Array) -> Array:
        """PyKrige's variogram, with our closed form in place of one PyKrige solve a station."""
        result, ones = np.full(coefficients.shape, np.nan), np.ones(len(teachers))
        coefficients = np.where(self._members[:, None], coefficients, np.nan)
        rows = np.flatnonzero(teachers & np.isfinite(coefficients[:, 0]))[:1500]
        for i in range(coefficients.shape[1]) if len(rows) >= FEWEST_STATIONS else ():
            variogram = ClassicKriging(self._sites.take(rows), coefficients[rows, i]).variogram
            result[:, [i]] = withheld(
                self._sites, coefficients[:, [i]], ones[:, None], variogram, ones, self._groups
            )
        return result

    def _trainer(self, result: Withheld) -> Trainer | None:
        weather, count = self._screening.weather, len(self._members)
        ranges = features.station_ranges(weather, count)
        days = np.bincount(weather.series, np.isfinite(weather.dt + weather.rs), count)
        ready = self._members & np.isfinite(ranges[:, 0]) & (days > 0)
        if ready.sum() < training.FEWEST_STATIONS or days[ready].sum() < training.FEWEST_DAYS:
            return None
        result.ranges = ranges
        days, networks = np.bincount(weather.series, np.isfinite(weather.dt), count), {}  # type: ignore[var-annotated]

        def mapped(groups: Array) -> Array:
            level, waves = (
                self._kriged(values, days, self._members, groups, networks)
                for values in (np.log(ranges[:, :1]), ranges[:, 1:])
            )
            return np.hstack([np.exp(level), waves])

        self._ranges = mapped(self._groups)
        return Trainer(
            weather,
            self._ranges if self._groups is self._twins else mapped(self._twins),
            self._twins,
        )

    def _auto(self, trainer: Trainer, days: Days, held: Array, rows: Array) -> dict[str, Array]:
        teachers, stations = self._members & ~held, np.flatnonzero(held)
        if np.isfinite(days.rs + days.dt)[teachers[days.series]].sum() < training.FEWEST_DAYS / 4:
            return {}
        nets = trainer.train(days, teachers)
        estimates, has = {}, features.present(trainer.features)
        extras = [name for name in ("rain", "humidity") if has[name].any()]
        possible = [name for name in SITE_METHODS if set(name.split("+")[1:]) <= set(extras)]
        for span in ("day", "series"):
            table = trainer.features_of(stations, self._ranges, alone=span == "day")
            for name in (name for name in possible if name.startswith(span)):
                estimates[name] = trainer.predict(nets.site, table, SITE_METHODS[name])
                estimates[name][np.isnan(days.dt[rows])] = np.nan
        if nets.neighbours is None:
            return estimates
        bases = {f"{possible[-1]}+{NEIGHBOURS}": nets.full}
        for name, base in (
            {WITH_NEIGHBOURS: nets.plain} | bases | {NEIGHBOURS: nets.plain}
        ).items():
            own = estimates.get(name.removesuffix("+neighbours"), np.full((len(rows), 3), np.nan))
            network = Neighbours.of(days, base[:, 0])
            estimates[name] = own.copy()
            for station in stations:
                at = np.flatnonzero(days.series[rows] == station)
                allowed = self._members & (self._groups != self._groups[station])
                table = network.features(
                    network.places[station], days.day[rows[at]], own[at], allowed
                )
                near = has_neighbours(table)
                estimates[name][at[near]] = nets.neighbours.predict(table[near])
        return estimates
