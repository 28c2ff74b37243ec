"""Models of the day of the year J alone."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from geosolar.arrays import Array
from geosolar.models.days import Days
from geosolar.models.model import Coefficient, Model, Space, register_model, unbounded

_TURN = 2 * np.pi
_MID_YEAR = 183
# Free periods would let two stations fit different waves, whose mean is neither.
_PERIODS = (300.0, 450.0)
_ANNUAL, _SEMIANNUAL = (0.8, 1.2), (1.7, 2.3)


def _best_waves(
    days: Days, candidates: Sequence[Sequence[float]]
) -> tuple[float, list[tuple[float, float, float]]]:
    """Try each set of angular rates by linear regression.

    Gives the best one's mean, and each wave's amplitude, rate and phase as a cosine.
    """
    count = np.bincount(days.doy)
    doy = np.flatnonzero(count)
    weight, mean = np.sqrt(count[doy]), np.bincount(days.doy, days.rs)[doy] / count[doy]
    fits = []
    for rates in candidates:
        angles = np.outer(doy, rates)
        design = np.column_stack([np.ones(len(doy)), np.cos(angles), np.sin(angles)])
        solution = np.linalg.lstsq(design * weight[:, None], mean * weight)[0]
        fits.append((np.linalg.norm((design @ solution - mean) * weight), rates, solution))
    _, rates, solution = min(fits, key=lambda fit: float(fit[0]))
    cosines, sines = solution[1:].reshape(2, -1)
    return solution[0], list(
        zip(np.hypot(cosines, sines), rates, np.arctan2(-sines, cosines), strict=True)
    )


def _guess_salaymeh(days: Days) -> Sequence[float]:
    mean, [(size, rate, phase)] = _best_waves(
        days, [[_TURN / p] for p in np.linspace(*_PERIODS, 7)]
    )
    return mean, size, _TURN / rate, phase + np.pi / 2


def _guess_kaplanis1(days: Days) -> Sequence[float]:
    mean, [(size, _, phase)] = _best_waves(days, [[_TURN / 364]])
    return mean, size, phase


def _guess_kaplanis2(days: Days) -> Sequence[float]:
    pairs = np.array(list(product(np.linspace(*_ANNUAL, 3), np.linspace(*_SEMIANNUAL, 5))))
    mean, (first, second) = _best_waves(days, (pairs * _TURN / 365).tolist())
    cycles = 365 / _TURN
    return (
        mean,
        first[0],
        first[1] * cycles,
        first[2] + np.pi / 2,
        second[0],
        second[1] * cycles,
        second[2],
    )


def _as_vector(size: Array, rate: Array | float, phase: Array) -> tuple[Array, Array]:
    """A wave at mid-year as two components, since phases cannot be averaged."""
    angle = phase + rate * _MID_YEAR
    return size * np.cos(angle), size * np.sin(angle)


def _as_wave(x: Array, y: Array, rate: Array | float) -> tuple[Array, Array]:
    """The inverse of `_as_vector`: amplitude, and phase in radians. `rate` is radians a day."""
    return np.hypot(x, y), (np.arctan2(y, x) - rate * _MID_YEAR) % _TURN


def _salaymeh_back(mean: Array, x: Array, y: Array, period: Array) -> Sequence[Array]:
    period = np.clip(period, *_PERIODS)
    size, phase = _as_wave(x, y, _TURN / period)
    return mean, size, period, phase


def _kaplanis2_forward(*b: Array) -> Sequence[Array]:
    first, second = (
        _as_vector(size, _TURN * cycles / 365, phase) for size, cycles, phase in (b[1:4], b[4:])
    )
    return b[0], *first, b[2], *second, b[5]


def _kaplanis2_back(*v: Array) -> Sequence[Array]:
    result = [v[0]]
    for (x, y, cycles), limits in ((v[1:4], _ANNUAL), (v[4:], _SEMIANNUAL)):
        cycles = np.clip(cycles, *limits)
        size, phase = _as_wave(x, y, _TURN * cycles / 365)
        result += [size, cycles, phase]
    return result


def _bulut(d: Days, b0: Array, b1: Array) -> Array:
    day = d.doy + 182.5 * (d.latitude < 0)
    return b0 + b1 * np.abs(np.sin(np.pi * (day + 5) / 365)) ** 1.5


_MEAN = Coefficient("b0", 15, unit="MJ m-2 d-1")


def _size(name: str) -> Coefficient:
    return Coefficient(name, 3, 0, 50, "MJ m-2 d-1")


for _model in (
    Model(
        "bulut",
        "Bulut",
        "b0 + b1·abs(sin(π·(J + 5)/365))^1.5, with J half a year later in the south",
        (),
        unbounded(2),
        _bulut,
        "Bulut (2003)",
        linear=True,
    ),
    Model(
        "salaymeh",
        "Al-Salaymeh",
        "b0 + b1·sin(2π·J/b2 + b3)",
        (),
        (_MEAN, _size("b1"), Coefficient("b2", 365, *_PERIODS, "d"), Coefficient("b3", unit="rad")),
        lambda d, b0, b1, b2, b3: b0 + b1 * np.sin(_TURN * d.doy / b2 + b3),
        "Al-Salaymeh (2006)",
        guess=_guess_salaymeh,
        space=Space(
            lambda b0, b1, b2, b3: (b0, *_as_vector(b1, _TURN / b2, b3), b2), _salaymeh_back
        ),
    ),
    Model(
        "kaplanis1",
        "Kaplanis 1",
        "b0 + b1·cos(2π·J/364 + b2)",
        (),
        (_MEAN, _size("b1"), Coefficient("b2", unit="rad")),
        lambda d, b0, b1, b2: b0 + b1 * np.cos(_TURN * d.doy / 364 + b2),
        "Kaplanis and Kaplani (2007)",
        guess=_guess_kaplanis1,
        space=Space(
            lambda b0, b1, b2: (b0, *_as_vector(b1, _TURN / 364, b2)),
            lambda b0, x, y: (b0, *_as_wave(x, y, _TURN / 364)),
        ),
    ),
    Model(
        "kaplanis2",
        "Kaplanis 2",
        "b0 + b1·sin(2π·b2·J/365 + b3) + b4·cos(2π·b5·J/365 + b6)",
        (),
        (
            _MEAN,
            _size("b1"),
            Coefficient("b2", 1, *_ANNUAL),
            Coefficient("b3", unit="rad"),
            _size("b4"),
            Coefficient("b5", 2, *_SEMIANNUAL),
            Coefficient("b6", unit="rad"),
        ),
        lambda d, b0, b1, b2, b3, b4, b5, b6: (
            b0
            + b1 * np.sin(_TURN * b2 * d.doy / 365 + b3)
            + b4 * np.cos(_TURN * b5 * d.doy / 365 + b6)
        ),
        "Kaplanis and Kaplani (2007)",
        guess=_guess_kaplanis2,
        space=Space(_kaplanis2_forward, _kaplanis2_back),
    ),
):
    register_model(_model)
