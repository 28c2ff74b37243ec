"""Pressure, humidity and the radiation that a cloudless sky lets through."""

import numpy as np

from geosolar.arrays import Values


def pressure(altitude: Values) -> Values:
    """Air pressure in kPa at an altitude in metres (FAO-56 eq. 7)."""
    return 101.3 * ((293 - 0.0065 * altitude) / 293) ** 5.26


def saturation_vapour_pressure(temperature: Values) -> Values:
    """es in kPa at a temperature in °C (FAO-56 eq. 11)."""
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))


def clear_sky_fao(ra: Values, altitude: Values) -> Values:
    """Rso = (0.75 + 2·10⁻⁵ z)·Ra (FAO-56 eq. 37)."""
    return (0.75 + 2e-5 * altitude) * ra


def clear_sky_allen(
    ra: Values, altitude: Values, ea: Values, latitude: Values, day_of_year: Values
) -> Values:
    """Rso = (KB + KD)·Ra in clean air of vapour pressure `ea` (kPa).

    Allen (1996), as in Borges et al. (2010) eq. 2-7. The mean sun angle is a fit that turns
    negative in high-latitude winters, so its sine is held at 0.1 or more.
    """
    phi, air = np.radians(latitude), pressure(altitude)
    angle = 0.85 + 0.3 * phi * np.sin(2 * np.pi * day_of_year / 365 - 1.39) - 0.42 * phi**2
    sine = np.maximum(np.sin(angle), 0.1)
    water = 0.14 * ea * air + 2.1
    beam = 0.98 * np.exp(-0.00146 * air / sine - 0.075 * (water / sine) ** 0.4)
    return (beam + 0.35 - 0.36 * beam) * ra
