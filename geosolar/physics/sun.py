"""The sun's path and the radiation above the atmosphere (FAO-56, chapter 3)."""

import numpy as np

from geosolar.arrays import Array, Values

SOLAR_CONSTANT = 0.0820  # MJ m⁻² min⁻¹


def _declination(day_of_year: Values) -> Values:
    return 0.409 * np.sin(2 * np.pi * day_of_year / 365 - 1.39)


def _sunset_angle(phi: Values, declination: Values) -> Values:
    # Clipping gives 0 in the polar night and π under the midnight sun.
    return np.arccos(np.clip(-np.tan(phi) * np.tan(declination), -1, 1))


def _radiation_per_radian(day_of_year: Values) -> Values:
    return 12 * 60 / np.pi * SOLAR_CONSTANT * (1 + 0.033 * np.cos(2 * np.pi * day_of_year / 365))


def extraterrestrial(latitude: Values, day_of_year: Values) -> Values:
    """Daily radiation at the top of the atmosphere, Ra (FAO-56 eq. 21).

    Ra = 24·60/π·Gsc·dr·(ωs·sin φ·sin δ + cos φ·cos δ·sin ωs), where Gsc is the solar constant,
    0.0820 MJ m⁻² min⁻¹, dr the inverse relative distance to the sun, φ the latitude, δ the sun's
    declination and ωs the hour angle of sunset.

    Parameters
    ----------
    latitude : float or array
        Decimal degrees; south is negative.
    day_of_year : int or array
        1 on 1 January.

    Returns
    -------
    ra : float or array
        In MJ m⁻² d⁻¹; 0 in the polar night.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    20°S on 3 September:

    >>> from geosolar import physics
    >>> round(float(physics.extraterrestrial(latitude=-20, day_of_year=246)), 1)
    32.2
    """
    phi, delta = np.radians(latitude), _declination(day_of_year)
    sunset = _sunset_angle(phi, delta)
    path = sunset * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(sunset)
    return 2 * _radiation_per_radian(day_of_year) * np.maximum(path, 0)


def daylight_hours(latitude: Values, day_of_year: Values) -> Values:
    """The length of the day, N = 24/π·ωs, where ωs is the hour angle of sunset (FAO-56 eq. 34).

    Parameters
    ----------
    latitude : float or array
        Decimal degrees; south is negative.
    day_of_year : int or array
        1 on 1 January.

    Returns
    -------
    hours : float or array
        The longest possible sunshine, from 0 to 24 h.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    20°S on 3 September:

    >>> from geosolar import physics
    >>> round(float(physics.daylight_hours(latitude=-20, day_of_year=246)), 1)
    11.7
    """
    return 24 / np.pi * _sunset_angle(np.radians(latitude), _declination(day_of_year))


def time_zone(longitude: Values) -> Values:
    """The whole hours east of UTC at which a place's day is counted: round(longitude/15)."""
    return np.rint(np.asarray(longitude) / 15).astype(int)


def solar_noon(longitude: Values, day_of_year: Values) -> Values:
    """The UTC hour at which the sun is highest (FAO-56 eq. 31-33)."""
    b = 2 * np.pi * (day_of_year - 81) / 364
    equation_of_time = 0.1645 * np.sin(2 * b) - 0.1255 * np.cos(b) - 0.025 * np.sin(b)
    return 12 - longitude / 15 - equation_of_time


def hourly_extraterrestrial(latitude: float, day_of_year: Array, noon: Array) -> Array:
    """Ra in MJ m⁻² for each hour of each day, shape (days, 24) (FAO-56 eq. 28).

    `noon` is the hour of solar noon on the clock that the 24 hours follow.
    """
    phi, delta = np.radians(latitude), _declination(day_of_year)[:, None]
    sunset = _sunset_angle(phi, delta)
    hour_angles = np.pi / 12 * (np.arange(25) - noon[:, None])
    hour_angles = np.where(sunset < np.pi, np.clip(hour_angles, -sunset, sunset), hour_angles)
    path = hour_angles * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(
        hour_angles
    )
    return _radiation_per_radian(day_of_year)[:, None] * np.maximum(np.diff(path), 0)
