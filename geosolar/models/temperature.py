"""Models driven by the daily range of temperature."""

import numpy as np

from geosolar.models.model import Coefficient, Model, Space, register_model

TEMPERATURES = ("tmax", "tmin")


def _saturating(scale: float = 1.0) -> Space:
    """For A·(1 − exp(−B·ΔT^C/scale)): A, ln τ and ln C, where τ = (B/scale)^(−1/C).

    B and C trade off along a curved ridge, which their separate means would leave.
    """
    return Space(
        lambda a, b, c: (a, -np.log(b / scale) / c, np.log(c)),
        lambda a, log_tau, log_c: (a, scale * np.exp(-log_tau * np.exp(log_c)), np.exp(log_c)),
    )


HARGREAVES_SAMANI = register_model(
    Model(
        "hs",
        "Hargreaves-Samani",
        "KT·Ra·√ΔT",
        TEMPERATURES,
        (Coefficient("kt", 0.16, 0.01, 1.0, "°C^-0.5"),),
        lambda d, kt: kt * d.ra * np.sqrt(d.dt),
        "Hargreaves and Samani (1982)",
        defaults=(0.16,),
        linear=True,
    )
)

BRISTOW_CAMPBELL = register_model(
    Model(
        "bc",
        "Bristow-Campbell",
        "A·Ra·(1 − exp(−B·ΔT^C))",
        TEMPERATURES,
        (
            Coefficient("a", 0.7, 0.1, 1.0),
            Coefficient("b", 0.04, 1e-6, 5.0),
            Coefficient("c", 1.5, 0.2, 6.0),
        ),
        lambda d, a, b, c: a * d.ra * (1 - np.exp(-b * d.dt**c)),
        "Bristow and Campbell (1984)",
        defaults=(0.7, 0.004, 2.4),
        space=_saturating(),
        range_only=True,
    )
)
