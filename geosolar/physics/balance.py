"""Net short-wave and long-wave radiation (FAO-56 eq. 38 and 39)."""

import numpy as np

from geosolar.arrays import Values

STEFAN_BOLTZMANN = 4.903e-9  # MJ K⁻⁴ m⁻² d⁻¹
FAO_ALBEDO = 0.23
FAO_LONGWAVE = (0.34, 0.14, 1.35, 0.35)


def net_shortwave(rs: Values, albedo: float = FAO_ALBEDO) -> Values:
    """Rns = (1 − α)·Rs."""
    return (1 - albedo) * rs


def net_longwave(
    rs: Values,
    rso: Values,
    tmax: Values,
    tmin: Values,
    ea: Values,
    coefficients: tuple[float, ...] = FAO_LONGWAVE,
) -> Values:
    """Outgoing Rnl = σ·(Tmax⁴ + Tmin⁴)/2·(a − b√ea)·(c·Rs/Rso − d).

    Rs/Rso is held within 0.3-1, as in the ASCE standardized form. In the polar night it is
    undefined, and so is Rnl.
    """
    a, b, c, d = coefficients
    emitted = STEFAN_BOLTZMANN * ((tmax + 273.16) ** 4 + (tmin + 273.16) ** 4) / 2
    clearness = np.clip(rs / np.where(rso > 0, rso, np.nan), 0.3, 1)
    return emitted * (a - b * np.sqrt(ea)) * (c * clearness - d)
