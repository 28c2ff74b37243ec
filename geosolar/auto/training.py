"""Training the two networks of `auto` on a set of stations."""

from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.auto import features, neighbours
from geosolar.auto.features import HUMIDITIES
from geosolar.auto.neighbours import Neighbours
from geosolar.auto.perceptron import Perceptron
from geosolar.models import Days

#: With less than this there is too little to learn from.
FEWEST_STATIONS, FEWEST_DAYS = 5, 2000
_MOST_ROWS = 450_000
_NEIGHBOUR_SITES = 160
_STORED = np.float16  # three digits are plenty, and the examples are most of the memory
_BLOCK_DAYS = 120
_SHORT_SERIES = (1, 1, 7, 30, _BLOCK_DAYS)


@dataclass
class Networks:
    site: Perceptron
    neighbours: Perceptron | None
    #: The site network's output on every day, from all inputs and from temperatures alone.
    full: Array
    plain: Array


class Trainer:
    """Holds the examples, which need no radiation, so that every fold can share them.

    `ranges` has a row for each station: the mapped range of temperature with that station left
    out, as a user's site would find it.
    """

    def __init__(self, weather: Days, ranges: Array, twins: Array):
        self._weather, self._twins = weather, twins
        self._starts = np.searchsorted(weather.series, np.arange(len(ranges) + 1))
        self.features = self.features_of(np.arange(len(ranges)), ranges)
        random = np.random.default_rng(0)
        has_sensor = np.bincount(weather.series, np.isfinite(weather.rs)) > 0
        known = np.flatnonzero(np.isfinite(weather.dt) & has_sensor[weather.series])
        whole = np.sort(random.permutation(known)[:_MOST_ROWS])

        # Users bring short series too: cut some stretches into pieces that stand alone.
        block = weather.series * 1000 + (weather.day - weather.day.min()) // _BLOCK_DAYS
        block = np.unique(block, return_inverse=True)[1]
        length = random.choice(_SHORT_SERIES, block.max() + 1)[block]
        share = 0.35 * len(whole) / max(len(known), 1)
        cut = np.flatnonzero((random.random(block.max() + 1) < share)[block])
        piece = block * _BLOCK_DAYS + (weather.day - weather.day.min()) % _BLOCK_DAYS // length
        self._rows = np.concatenate([whole, cut])
        self._examples = np.empty((len(self._rows), len(features.SOURCES)), dtype=_STORED)
        np.take(self.features, whole, axis=0, out=self._examples[: len(whole)], mode="clip")
        self._fill(self._examples[len(whole) :], cut, piece[cut], ranges)

        # And they bring any of the other columns, or none.
        draw = random.random((7, len(self._rows)), dtype=np.float32)
        hidden = {"rain": draw[0] < np.where(draw[1] < 0.55, 0.5, 0.15)}
        for name, chance in zip(HUMIDITIES, draw[3:], strict=True):
            hidden[name] = (draw[1] < 0.55) | ((draw[2] < 0.5) & (chance < 0.5))
        for name, rows in hidden.items():
            self._examples[np.ix_(rows, np.isin(features.SOURCES, name))] = np.nan

    def rows_of(self, stations: Array) -> Array:
        return np.flatnonzero(np.isin(self._weather.series, stations))

    def features_of(self, stations: Array, ranges: Array, alone: bool = False) -> Array:
        """The features of these stations' days: within their series, or each day `alone`."""
        rows = self.rows_of(stations)
        result = np.empty((len(rows), len(features.SOURCES)), dtype=_STORED)
        self._fill(result, rows, rows if alone else self._weather.series[rows], ranges)
        return result

    def _fill(self, result: Array, rows: Array, series: Array, ranges: Array) -> None:
        for part, days in self._weather.by_series(rows, series):
            result[part] = features.site_features(days, ranges[self._weather.series[rows[part]]])

    def train(self, screened: Days, stations: Array) -> Networks:
        """Learn from the radiation of the stations marked in `stations`, and of no other."""
        weather = self._weather
        target = np.where(
            stations[weather.series], screened.rs / np.maximum(weather.ra, 1e-9), np.nan
        )
        good = np.flatnonzero(np.isfinite(target + weather.dt)[self._rows])
        steps = int(np.clip(len(good) // 60, 400, 6000))
        site = Perceptron.train(
            self._examples, good, target[self._rows], weather.ra[self._rows] ** 2, (64, 32), steps
        )
        full = self.predict(site, self.features, ())
        plain = self.predict(site, self.features, ("rain", *HUMIDITIES))
        for estimate in (full, plain):
            estimate[np.isnan(weather.dt)] = np.nan
        mixed = np.where(weather.day[:, None] % 2 == 0, full, plain)
        return Networks(
            site, self._train_neighbours(screened, stations, target, mixed), full, plain
        )

    @staticmethod
    def predict(site: Perceptron, table: Array, hidden: tuple[str, ...]) -> Array:
        parts = np.array_split(table, len(table) // 20_000 + 1)
        return np.vstack(
            [site.predict(features.without(p, hidden)).astype(np.float32) for p in parts]
        )

    def _train_neighbours(
        self, screened: Days, stations: Array, target: Array, estimate: Array
    ) -> Perceptron | None:
        random = np.random.default_rng(0)
        network = Neighbours.of(screened, estimate[:, 0])
        examples, rows = [], []
        for turn, station in enumerate(
            np.resize(random.permutation(np.flatnonzero(stations)), _NEIGHBOUR_SITES)
        ):
            own = np.arange(self._starts[station], self._starts[station + 1])
            own = random.permutation(own[np.isfinite(target[own])])[:600]
            allowed = stations & (self._twins != self._twins[station])
            if turn % 4 == 0:  # a user's network may be far thinner than this one
                allowed &= random.random(len(stations)) < random.uniform(0.02, 0.3)
            examples.append(
                network.features(network.places[station], screened.day[own], estimate[own], allowed)
            )
            rows.append(own)
        table, at = np.vstack(examples), np.concatenate(rows)
        for columns in (neighbours.OF_SITE, neighbours.OF_RESIDUALS):
            table[random.random(len(table)) < 0.12, columns] = np.nan
        good = np.flatnonzero(neighbours.has_neighbours(table))
        if len(good) < FEWEST_DAYS:
            return None
        return Perceptron.train(table, good, target[at], screened.ra[at] ** 2, (24, 16), 1200)
