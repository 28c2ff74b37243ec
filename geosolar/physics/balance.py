"""Net short-wave and long-wave radiation (FAO-56 eq. 38 and 39)."""

import numpy as np

from geosolar.arrays import Values

STEFAN_BOLTZMANN = 4.903e-9  # MJ K⁻⁴ m⁻² d⁻¹
FAO_ALBEDO = 0.23
FAO_LONGWAVE = (0.34, 0.14, 1.35, 0.35)


def net_shortwave(rs: Values, albedo: float = FAO_ALBEDO) -> Values:
    """The solar radiation that a surface keeps: Rns = (1 − albedo)·Rs (FAO-56 eq. 38).

    Parameters
    ----------
    rs : float or array
        Global solar radiation, in MJ m⁻² d⁻¹.
    albedo : float, default 0.23
        The share that is reflected, from 0 to 1. The default is that of reference grass.

    Returns
    -------
    rns : float or array
        In MJ m⁻² d⁻¹.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    >>> from geosolar import physics
    >>> round(physics.net_shortwave(20), 1)
    15.4
    """
    return (1 - albedo) * rs


def net_longwave(
    rs: Values,
    rso: Values,
    tmax: Values,
    tmin: Values,
    ea: Values,
    coefficients: tuple[float, ...] = FAO_LONGWAVE,
) -> Values:
    """The long-wave radiation that a surface loses (FAO-56 eq. 39).

    Rnl = σ·(Tmax⁴ + Tmin⁴)/2·(a − b·√ea)·(c·Rs/Rso − d), with the temperatures turned into kelvin.
    Rs/Rso is held between 0.3 and 1, as in the ASCE standardized form.

    Parameters
    ----------
    rs : float or array
        Global solar radiation, in MJ m⁻² d⁻¹.
    rso : float or array
        Clear-sky radiation, in MJ m⁻² d⁻¹.
    tmax : float or array
        The day's maximum temperature, in °C.
    tmin : float or array
        The day's minimum temperature, in °C.
    ea : float or array
        The actual vapour pressure, in kPa.
    coefficients : tuple of float, default (0.34, 0.14, 1.35, 0.35)
        a, b (kPa⁻⁰·⁵), c and d.

    Returns
    -------
    rnl : float or array
        In MJ m⁻² d⁻¹, positive outward. NaN in the polar night, where Rs/Rso is undefined.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    >>> from geosolar import physics
    >>> round(float(physics.net_longwave(rs=14.5, rso=18.8, tmax=25.1, tmin=19.1, ea=2.1)), 1)
    3.5
    """
    a, b, c, d = coefficients
    emitted = STEFAN_BOLTZMANN * ((tmax + 273.16) ** 4 + (tmin + 273.16) ** 4) / 2
    clearness = np.clip(rs / np.where(rso > 0, rso, np.nan), 0.3, 1)
    return emitted * (a - b * np.sqrt(ea)) * (c * clearness - d)
