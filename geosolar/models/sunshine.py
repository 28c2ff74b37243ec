"""Models driven by the fraction of possible sunshine, S = n/N."""

import numpy as np

from geosolar.models.model import Coefficient, Model, Space, register_model, unbounded

_SUNSHINE = ("sunshine",)
_NO_SUN = "at S = 0"

for _model in (
    Model(
        "ap",
        "Ångström-Prescott",
        "Ra·(a + b·S)",
        _SUNSHINE,
        (Coefficient("a", 0.25, 0, 1), Coefficient("b", 0.5, 0, 1)),
        lambda d, a, b: d.ra * (a + b * d.s),
        "Ångström (1924); Prescott (1940)",
        defaults=(0.25, 0.5),
        linear=True,
    ),
    Model(
        "akinoglu",
        "Akinoglu-Ecevit",
        "Ra·(b0 + b1·S + b2·S²)",
        _SUNSHINE,
        unbounded(3),
        lambda d, b0, b1, b2: d.ra * (b0 + b1 * d.s + b2 * d.s**2),
        "Akinoglu and Ecevit (1990)",
        linear=True,
    ),
    Model(
        "ertekin",
        "Ertekin-Yaldiz",
        "Ra·(b0 + b1·S + b2·S² + b3·S³)",
        _SUNSHINE,
        unbounded(4),
        lambda d, b0, b1, b2, b3: d.ra * (b0 + b1 * d.s + b2 * d.s**2 + b3 * d.s**3),
        "Ertekin and Yaldiz (2000)",
        linear=True,
    ),
    Model(
        "newland",
        "Newland",
        "Ra·(b0 + b1·S + b2·log₁₀S)",
        _SUNSHINE,
        unbounded(3),
        lambda d, b0, b1, b2: d.ra * (b0 + b1 * d.s + b2 * np.log10(d.s)),
        "Newland (1989)",
        linear=True,
        undefined=_NO_SUN,
    ),
    Model(
        "ampratwum",
        "Ampratwum-Dorvlo",
        "Ra·(b0 + b1·log₁₀S)",
        _SUNSHINE,
        unbounded(2),
        lambda d, b0, b1: d.ra * (b0 + b1 * np.log10(d.s)),
        "Ampratwum and Dorvlo (1999)",
        linear=True,
        undefined=_NO_SUN,
    ),
    Model(
        "elagib",
        "Elagib-Mansell",
        "Ra·(b0 + b1·exp S)",
        _SUNSHINE,
        unbounded(2),
        lambda d, b0, b1: d.ra * (b0 + b1 * np.exp(d.s)),
        "Elagib and Mansell (2000)",
        linear=True,
    ),
    Model(
        "coppolino",
        "Coppolino",
        "Ra·exp(b0)·S^b1",
        _SUNSHINE,
        (Coefficient("b0", -0.35, -3, 0), Coefficient("b1", 0.4, 0, 3)),
        # The power law would give no radiation at all under a full overcast.
        lambda d, b0, b1: d.ra * np.exp(b0 + b1 * np.log(np.where(d.s > 0, d.s, np.nan))),
        "Coppolino (1994)",
        undefined=_NO_SUN,
    ),
    Model(
        "chen3",
        "Chen hybrid",
        "Ra·(b0·ln ΔT + b1·S^b2 + b3)",
        ("tmax", "tmin", "sunshine"),
        (
            Coefficient("b0", 0.05),
            Coefficient("b1", 0.45),
            Coefficient("b2", 0.8, 0.1, 4),
            Coefficient("b3", 0.1),
        ),
        lambda days, a, b, c, d: days.ra * (a * np.log(days.dt) + b * days.s**c + d),
        "Chen et al. (2004)",
        # The curve's height and slope under a clear sky, which b1, b2 and b3 share.
        space=Space(
            lambda a, b, c, d: (a, b * c, np.log(c), b + d),
            lambda a, slope, log_c, top: (
                a,
                slope / np.exp(log_c),
                np.exp(log_c),
                top - slope / np.exp(log_c),
            ),
        ),
        undefined="at ΔT = 0",
    ),
):
    register_model(_model)
