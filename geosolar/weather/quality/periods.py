"""The periods in which a pyranometer is dead, wild, high, low or shaded.

Each station's monthly clear-day level, over what a sound sensor would show, is cut into
stretches of constant gain. A month without a run of clear days says little about a low gain,
which is why a wet season is no fault; neighbours that are dim too explain a smoky one.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geosolar.arrays import Array
from geosolar.models import Days
from geosolar.weather.limits import Limits
from geosolar.weather.quality.daily import run_lengths
from geosolar.weather.quality.envelope import TYPICAL_LEVEL, Envelope

KINDS = ("sensor_dead", "sensor_wild", "sensor_shaded", "sensor_low", "sensor_high")
DEAD, WILD, SHADED, LOW, HIGH = KINDS
NO_SIGNAL = 0.02  # Rs/Ra; the darkest real days reach about 0.03

_LOG_GAINS = np.arange(-1.3, 0.8, 0.025)
# Costs are in standard deviations of one month's level.
_CHANGE_COST, _WORST_MONTH = 5.0, 15.0
_LEVEL_NOISE, _CLEAR_SPREAD = 0.03, 0.06
_RELAPSE_DAYS = 90
_EVIDENCE, _EVIDENCE_IF_ISOLATED = 8.0, 14.0


@dataclass(frozen=True)
class Period:
    """Rows `start` to `stop` of the sorted table. `factor` would correct a steady gain."""

    start: int
    stop: int
    kind: str
    gain: float = np.nan
    factor: float = np.nan


def dead_periods(days: Days) -> list[Period]:
    """Runs of days without a signal, and months in which the signal comes and goes."""
    rows = np.flatnonzero(np.isfinite(days.rs) & (days.ra > 1))
    if not len(rows):
        return []
    measured = days.take(rows)
    silent = measured.rs < NO_SIGNAL * measured.ra
    dead = silent & (run_lengths(measured, silent) >= 3)
    month = np.cumsum(np.diff(measured.series * 12 + measured.month, prepend=-1) != 0)
    onsets = np.bincount(month, np.diff(silent.astype(int), prepend=0) == 1)
    state = np.select([dead, onsets[month] >= 4], [1, 2], 0)
    cuts = np.flatnonzero(np.diff(measured.series * 3 + state, prepend=-1, append=-1))
    return [
        Period(rows[a], rows[b - 1] + 1, KINDS[state[a] - 1]) for a, b in pairwise(cuts) if state[a]
    ]


def gain_periods(days: Days, envelope: Envelope, neighbours: Array, limits: Limits) -> list[Period]:
    """The periods in which a pyranometer read too high or too low.

    `neighbours` is stations × months: the clear-day level of the stations around, as in
    `envelope.level`, and NaN where there are none.
    """
    isolated = np.isnan(neighbours)
    expected = np.where(isolated, TYPICAL_LEVEL, neighbours)
    index = np.log(envelope.level / expected)
    doubt = _LEVEL_NOISE + np.where(isolated, 0.6, 0.25) * envelope.spread
    doubt = doubt * np.sqrt(30 / np.maximum(envelope.count, 1))
    states = _segment(index, doubt)
    relative = envelope.ratio / expected[days.series, envelope.month]
    starts = np.searchsorted(days.series, np.arange(len(index) + 1))
    periods = []
    for station, (first, last) in enumerate(pairwise(starts)):
        months = np.flatnonzero(np.isfinite(index[station]))
        record = _Record(envelope, station, index[station], doubt[station], isolated[station])
        stretches = np.split(months, np.flatnonzero(np.diff(states[station, months])) + 1)
        if not len(months):
            continue
        kinds = [record.kind(stretch, limits) for stretch in stretches]
        if not any(kinds):
            continue
        gains = [record.gain(stretch) for stretch in stretches]
        sound = [
            m for stretch, kind in zip(stretches, kinds, strict=True) if not kind for m in stretch
        ]
        cuts = _cuts(stretches, gains, envelope.month[first:last], relative[first:last])
        for at, (stretch, kind, gain) in enumerate(zip(stretches, kinds, gains, strict=True)):
            if kind and cuts[at] < cuts[at + 1]:
                period = Period(first + cuts[at], first + cuts[at + 1], kind, gain)
                if kind == LOW and _is_seasonal_dip(at, stretches, gains):
                    period = replace(period, kind=SHADED)
                elif kind != WILD and record.is_steady(stretch):
                    period = replace(period, factor=record.factor(stretch, np.array(sound)))
                periods.append(period)
    return periods


def untangled(days: Days, found: list[Period]) -> list[Period]:
    """Periods in order and without overlaps.

    A wild sensor that fails again within weeks was not sound in between.
    """
    failures: list[Period] = []
    for period in sorted((p for p in found if p.kind in (DEAD, WILD)), key=lambda p: p.start):
        if failures and days.series[(last := failures[-1]).start] == days.series[period.start]:
            gap = days.day[period.start] - days.day[last.stop - 1]
            if gap < (_RELAPSE_DAYS if WILD in (last.kind, period.kind) else 14):
                failures[-1] = Period(last.start, max(last.stop, period.stop), WILD)
                continue
        failures.append(period)
    free = np.ones(len(days), dtype=bool)
    for period in failures:
        free[period.start : period.stop] = False
    pieces = [
        replace(period, start=period.start + start, stop=period.start + stop)
        for period in found
        if period.kind not in (DEAD, WILD)
        for start, stop in np.flatnonzero(
            np.diff(free[period.start : period.stop], prepend=False, append=False)
        ).reshape(-1, 2)
    ]
    return sorted(failures + pieces, key=lambda period: period.start)


def _segment(index: Array, doubt: Array) -> Array:
    """The cheapest path through a ladder of gains, for all stations at once (Viterbi)."""
    stations, months = index.shape
    total = np.zeros((stations, len(_LOG_GAINS)))
    stays = np.empty((months, *total.shape), dtype=bool)
    best = np.empty((months, stations), dtype=int)
    for month in range(months):
        best[month] = total.argmin(axis=1)
        change = total.min(axis=1, keepdims=True) + _CHANGE_COST
        stays[month] = total <= change
        excess = np.clip(index[:, month, None], _LOG_GAINS[0], _LOG_GAINS[-1]) - _LOG_GAINS
        cost = np.maximum(excess / _LEVEL_NOISE, -excess / doubt[:, month, None])
        total = np.minimum(total, change) + np.nan_to_num(np.minimum(cost, _WORST_MONTH))
    states = np.empty(index.shape, dtype=int)
    state = total.argmin(axis=1)
    for month in reversed(range(months)):
        states[:, month] = state
        state = np.where(stays[month, np.arange(stations), state], state, best[month])
    return states


@dataclass
class _Record:
    """One station's months."""

    envelope: Envelope
    station: int
    index: Array
    doubt: Array
    isolated: Array

    def _median(self, values: Array, months: Array) -> float:
        """Weighted toward the months with many clear days."""
        order = np.argsort(values)
        weight = np.cumsum(self.doubt[months][order] ** -2)
        return float(values[order][np.searchsorted(weight, weight[-1] / 2)])

    def gain(self, months: Array) -> float:
        """The sensor's reading over a sound one's, in the `months` at those positions."""
        return float(np.exp(self._median(self.index[months], months)))

    def factor(self, months: Array, sound: Array) -> float:
        """What corrects a stretch: halfway between restoring the station's own sound level and,
        where the stretch has clear weather, lifting its clear days onto the curve (Allen 1996).
        """
        restoring = (self.gain(sound) if len(sound) >= 6 else 1.0) / self.gain(months)
        clear = months[self.envelope.spread[self.station, months] < _CLEAR_SPREAD]
        if not len(clear):
            return restoring
        return float(np.sqrt(restoring / np.median(self.envelope.level[self.station, clear])))

    def is_steady(self, months: Array) -> bool:
        """Whether one factor would correct the `months` at those positions."""
        gain = self.gain(months)
        scatter = self._median(np.abs(self.index[months] - np.log(gain)), months)
        return len(months) >= 2 and scatter < 0.04 and 0.5 < gain < 1.7

    def kind(self, months: Array, limits: Limits) -> str | None:
        """The fault, one of `KINDS`, of the `months` at those positions; None if they are sound."""
        at = self.station, months
        level, gain = self.envelope.level[at], self.gain(months)
        if (
            gain > 1
            and self._median(level * self.envelope.to_higher[at], months) > limits.high_gain
        ):
            # A wrong gain keeps the ceiling that clear days share; a wild sensor has none.
            return WILD if gain > 1.7 or self.envelope.spread[at].min() > 0.15 else HIGH
        if gain >= limits.low_gain:
            return None
        # With no neighbour, a climate that is never quite clear looks like a low gain: ask more.
        share, margin = (0.9, -0.02) if self.isolated[months].mean() > 0.5 else (0.75, 0.01)
        reach = np.quantile(level * self.envelope.to_lower[at], share)
        needed = np.where(self.isolated[months], _EVIDENCE_IF_ISOLATED, _EVIDENCE)
        evidence = (-self.index[months] / self.doubt[months] / needed).sum()
        return LOW if reach < limits.low_gain + margin and evidence >= 1 else None


def _cuts(stretches: list[Array], gains: list[float], month: Array, relative: Array) -> list[int]:
    """The row at which each stretch starts: days too bright for one side belong to the other."""
    cuts = [0]
    for (before, after), (old, new) in zip(pairwise(stretches), pairwise(gains), strict=True):
        start, cut, stop = np.searchsorted(month, [before[-1], after[0], after[0] + 1])
        ceiling = min(np.sqrt(old * new), 1.12 * min(old, new))
        bright = start + np.flatnonzero(relative[start:stop] > ceiling)
        if len(bright):
            cut = bright[-1] + 1 if old > new else bright[0]
        cuts.append(max(int(cut), cuts[-1]))
    return [*cuts, len(month)]


def _is_seasonal_dip(at: int, stretches: list[Array], gains: list[float]) -> bool:
    """Whether a stretch is a short dip that comes back at the same time of another year."""
    dips = {
        i: stretch
        for i, stretch in enumerate(stretches)
        if np.ptp(stretch) < 8 and gains[i] < 0.87 * max(gains[max(i - 1, 0) : i + 2])
    }
    return at in dips and any(
        abs(other[0] - dips[at][0]) > 8 and np.isin(dips[at] % 12, other % 12).mean() >= 0.5
        for other in dips.values()
    )
