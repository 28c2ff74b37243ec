"""Models driven by the daily range of temperature, by the day's rain, or by both."""

from dataclasses import replace

import numpy as np

from geosolar import physics
from geosolar.arrays import Array
from geosolar.models.days import Days
from geosolar.models.model import Coefficient, Model, Space, register_model, unbounded

TEMPERATURES = ("tmax", "tmin")
_NO_TOMORROW = "without the next date's Tmin"


def _saturating(scale: float = 1.0) -> Space:
    """For A·(1 − exp(−B·ΔT^C/scale)): A, ln τ and ln C, where τ = (B/scale)^(−1/C).

    B and C trade off along a curved ridge, which their separate means would leave.
    """
    return Space(
        lambda a, b, c: (a, -np.log(b / scale) / c, np.log(c)),
        lambda a, log_tau, log_c: (a, scale * np.exp(-log_tau * np.exp(log_c)), np.exp(log_c)),
        spread=(0.018, 0.09, 0.09),
    )


def _kt(name: str) -> tuple[Coefficient]:
    return (Coefficient(name, 0.16, 0.01, 1.0, "°C^-0.5"),)


def _winslow(d: Days, tau: Array, beta: Array) -> Array:
    # Under six hours of daylight nothing falls after the warmest hour, and D is 1.
    half_day = np.maximum(d.daylength, 6) * np.pi / 24
    lag = 1 / (1 - (half_day - np.pi / 4) ** 2 / (2 * half_day**2))
    es = physics.saturation_vapour_pressure
    return tau * lag * d.ra * (1 - beta * es(d.tmin) / es(d.tmin + d.dt))


def _donatelli_campbell(d: Days, b0: Array, b1: Array, b2: Array) -> Array:
    warmth = 0.017 * np.exp(np.exp(-0.053 * d.tmean))
    return b0 * d.ra * (1 - np.exp(-b1 * warmth * d.dt2**2 * np.exp(d.tmin / b2)))


def _thornton_running(d: Days) -> Array:
    b = 0.031 + 0.201 * np.exp(-0.185 * d.dt_month)
    return d.rso * (1 - 0.9 * np.exp(-b * d.dt**1.5))


_BRISTOW_CAMPBELL = Model(
    "bc",
    "Bristow-Campbell",
    "A·Ra·(1 − exp(−B·ΔT^C))",
    TEMPERATURES,
    (
        Coefficient("a", 0.7, 0.1, 1.0),
        Coefficient("b", 0.04, 1e-6, 1.0),
        Coefficient("c", 1.5, 0.2, 6.0),
    ),
    lambda d, a, b, c: a * d.ra * (1 - np.exp(-b * d.dt**c)),
    "Bristow and Campbell (1984)",
    defaults=(0.7, 0.004, 2.4),
    space=_saturating(),
    range_only=True,
)
_MAHMOOD_HUBBARD = Model(
    "mh1",
    "Mahmood-Hubbard 1",
    "b0·ΔT^b1·Hcc^b2",
    TEMPERATURES,
    (
        Coefficient("b0", 0.18, 1e-6, 100),
        Coefficient("b1", 0.69, 0, 3),
        Coefficient("b2", 0.91, -3, 5),
    ),
    lambda d, b0, b1, b2: b0 * d.dt**b1 * d.hcc**b2,
    "Mahmood and Hubbard (2002)",
    defaults=(0.182, 0.69, 0.91),
    undefined="beyond about 65° of latitude",
)

for _model in (
    Model(
        "hs",
        "Hargreaves-Samani",
        "KT·Ra·√ΔT",
        TEMPERATURES,
        _kt("kt"),
        lambda d, kt: kt * d.ra * np.sqrt(d.dt),
        "Hargreaves and Samani (1982)",
        defaults=(0.16,),
        linear=True,
    ),
    _BRISTOW_CAMPBELL,
    replace(
        _BRISTOW_CAMPBELL,
        name="bc2",
        title="Bristow-Campbell with ΔT₂",
        equation="A·Ra·(1 − exp(−B·ΔT₂^C))",
        formula=lambda d, a, b, c: a * d.ra * (1 - np.exp(-b * d.dt2**c)),
        range_only=False,
        undefined=_NO_TOMORROW,
    ),
    Model(
        "hargreaves",
        "Hargreaves 1985",
        "b0·Ra·√ΔT + b1",
        TEMPERATURES,
        unbounded(2),
        lambda d, b0, b1: b0 * d.ra * np.sqrt(d.dt) + b1,
        "Hargreaves et al. (1985)",
        linear=True,
    ),
    Model(
        "annandale",
        "Annandale",
        "b0·(1 + 2.7·10⁻⁵·z)·Ra·√ΔT",
        (*TEMPERATURES, "altitude"),
        _kt("b0"),
        lambda d, b0: b0 * (1 + 2.7e-5 * d.altitude) * d.ra * np.sqrt(d.dt),
        "Annandale et al. (2002)",
        defaults=(0.16,),
        linear=True,
    ),
    Model(
        "allen",
        "Allen 1997",
        "b0·√(pressure/101.3)·Ra·√ΔT",
        (*TEMPERATURES, "altitude"),
        _kt("b0"),
        lambda d, b0: b0 * np.sqrt(physics.pressure(d.altitude) / 101.3 * d.dt) * d.ra,
        "Allen (1997)",
        defaults=(0.17,),
        linear=True,
    ),
    Model(
        "chen1",
        "Chen 1",
        "Ra·(b0·√ΔT + b1)",
        TEMPERATURES,
        unbounded(2),
        lambda d, b0, b1: d.ra * (b0 * np.sqrt(d.dt) + b1),
        "Chen et al. (2004)",
        linear=True,
    ),
    Model(
        "chen2",
        "Chen 2",
        "Ra·(b0·ln ΔT + b1)",
        TEMPERATURES,
        unbounded(2),
        lambda d, b0, b1: d.ra * (b0 * np.log(d.dt) + b1),
        "Chen et al. (2004)",
        linear=True,
        undefined="at ΔT = 0",
    ),
    Model(
        "goodin",
        "Goodin",
        "b0·Ra·(1 − exp(−b1·ΔT^b2/Ra))",
        TEMPERATURES,
        (
            Coefficient("b0", 0.7, 0.1, 1.0),
            Coefficient("b1", 1.0, 1e-5, 40),
            Coefficient("b2", 1.6, 0.2, 8),
        ),
        lambda d, b0, b1, b2: b0 * d.ra * (1 - np.exp(-b1 * d.dt**b2 / d.ra)),
        "Goodin et al. (1999)",
        space=_saturating(scale=33.0),
    ),
    Model(
        "weiss",
        "Weiss",
        "0.75·Ra·(1 − exp(−0.226·ΔT₂²/Ra))",
        TEMPERATURES,
        (),
        lambda d: 0.75 * d.ra * (1 - np.exp(-0.226 * d.dt2**2 / d.ra)),
        "Weiss et al. (2001)",
        undefined=_NO_TOMORROW,
    ),
    Model(
        "thornton",
        "Thornton-Running",
        "Rso·(1 − 0.9·exp(−B·ΔT^1.5)), B = 0.031 + 0.201·exp(−0.185·monthly mean ΔT)",
        (*TEMPERATURES, "altitude"),
        (),
        _thornton_running,
        "Thornton and Running (1999)",
    ),
    Model(
        "donatelli",
        "Donatelli-Campbell",
        "b0·Ra·(1 − exp(−b1·0.017·exp(exp(−0.053·Tmean))·ΔT₂²·exp(Tmin/b2)))",
        TEMPERATURES,
        (
            Coefficient("b0", 0.7, 0.1, 1.0),
            Coefficient("b1", 0.4, 1e-4, 50),
            Coefficient("b2", 50, 5, 1000, "°C"),
        ),
        _donatelli_campbell,
        "Donatelli and Campbell (1998)",
        # The exponent's logarithm is linear in ln b1 and 1/b2.
        space=Space(
            lambda b0, b1, b2: (b0, np.log(b1), 1 / b2),
            lambda b0, log_b1, rate: (b0, np.exp(log_b1), 1 / np.maximum(rate, 1e-4)),
        ),
        undefined=_NO_TOMORROW,
    ),
    Model(
        "winslow",
        "Winslow",
        "τ·D·Ra·(1 − β·es(Tmin)/es(Tmax)), D = 1/(1 − (H − π/4)²/(2H²))",
        TEMPERATURES,
        (Coefficient("tau", 0.8, 0.1, 2.0), Coefficient("beta", 1.0, 0, 2.0)),
        _winslow,
        "Winslow et al. (2001)",
        space=Space(lambda tau, beta: (tau, tau * beta), lambda tau, product: (tau, product / tau)),
    ),
    _MAHMOOD_HUBBARD,
    replace(
        _MAHMOOD_HUBBARD,
        name="mh2",
        title="Mahmood-Hubbard 2",
        equation="(b0·ΔT^b1·Hcc^b2 − 2.4999)/0.8023",
        formula=lambda d, *b: (_MAHMOOD_HUBBARD.formula(d, *b) - 2.4999) / 0.8023,
    ),
):
    register_model(_model)

# With the day's rain, P.
for _model in (
    Model(
        "dejong",
        "De Jong-Stewart",
        "b0·Ra·ΔT^b1·(1 + b2·P + b3·P²)",
        ("tmax", "tmin", "rain"),
        (
            Coefficient("b0", 0.14, 1e-4, 2),
            Coefficient("b1", 0.55, 0, 3),
            Coefficient("b2"),
            Coefficient("b3"),
        ),
        lambda d, b0, b1, b2, b3: b0 * d.ra * d.dt**b1 * (1 + b2 * d.rain + b3 * d.rain**2),
        "De Jong and Stewart (1993)",
    ),
    Model(
        "hunt",
        "Hunt",
        "b0·Ra·√ΔT + b1·Tmax + b2·P + b3·P² + b4",
        ("tmax", "tmin", "rain"),
        unbounded(5),
        lambda d, b0, b1, b2, b3, b4: (
            b0 * d.ra * d.dt**0.5 + b1 * d.tmax + b2 * d.rain + b3 * d.rain**2 + b4
        ),
        "Hunt et al. (1998)",
        linear=True,
    ),
    Model(
        "reddy",
        "Reddy",
        "b0 + b1·latitude + b2·P^0.33",
        ("rain",),
        (Coefficient("b0"), Coefficient("b1", pooled_only=True), Coefficient("b2")),
        lambda d, b0, b1, b2: b0 + b1 * d.latitude + b2 * d.rain**0.33,
        "Reddy (1987)",
        linear=True,
    ),
):
    register_model(_model)
