"""Pressure, humidity and the radiation that a cloudless sky lets through."""

import numpy as np

from geosolar.arrays import Values


def pressure(altitude: Values) -> Values:
    """Air pressure at an altitude z: 101.3·((293 − 0.0065·z)/293)^5.26 (FAO-56 eq. 7).

    Parameters
    ----------
    altitude : float or array
        Metres above sea level.

    Returns
    -------
    pressure : float or array
        In kPa.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    >>> from geosolar import physics
    >>> round(physics.pressure(1800), 1)
    81.8
    """
    return 101.3 * ((293 - 0.0065 * altitude) / 293) ** 5.26


def saturation_vapour_pressure(temperature: Values) -> Values:
    """The vapour pressure of saturated air, es = 0.6108·exp(17.27·T/(T + 237.3)) (FAO-56 eq. 11).

    Parameters
    ----------
    temperature : float or array
        In °C. The dew point gives the actual vapour pressure, ea.

    Returns
    -------
    es : float or array
        In kPa.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    >>> from geosolar import physics
    >>> round(float(physics.saturation_vapour_pressure(24.5)), 3)
    3.075
    """
    return 0.6108 * np.exp(17.27 * temperature / (temperature + 237.3))


def actual_vapour_pressure(
    tmax: Values, tmin: Values, tdew: Values, rhmax: Values, rhmin: Values, rh: Values
) -> Values:
    """ea in kPa, from each day's best measure of humidity; NaN where it has none.

    With temperatures in °C and humidity in %, those are in order (FAO-56 eq. 14, 17 and 19):
    es(Tdew); (es(Tmin)·RHmax + es(Tmax)·RHmin)/200; and (es(Tmin) + es(Tmax))·RH/200.
    """
    at_tmin, at_tmax = saturation_vapour_pressure(tmin), saturation_vapour_pressure(tmax)
    from_dew_point = saturation_vapour_pressure(tdew)
    from_extremes = (at_tmin * rhmax + at_tmax * rhmin) / 200
    from_mean = (at_tmin + at_tmax) * rh / 200
    from_humidity = np.where(np.isnan(from_extremes), from_mean, from_extremes)
    return np.where(np.isnan(from_dew_point), from_humidity, from_dew_point)


def clear_sky_fao(ra: Values, altitude: Values) -> Values:
    """Clear-sky radiation from the altitude z: Rso = (0.75 + 2·10⁻⁵·z)·Ra (FAO-56 eq. 37).

    Parameters
    ----------
    ra : float or array
        Extraterrestrial radiation, in MJ m⁻² d⁻¹.
    altitude : float or array
        Metres above sea level.

    Returns
    -------
    rso : float or array
        In MJ m⁻² d⁻¹.

    References
    ----------
    Allen, Pereira, Raes and Smith (1998). Crop evapotranspiration. FAO Irrigation and Drainage
    Paper 56.

    Examples
    --------
    >>> from geosolar import physics
    >>> round(physics.clear_sky_fao(ra=30, altitude=1000), 1)
    23.1
    """
    return (0.75 + 2e-5 * altitude) * ra


def clear_sky_allen(
    ra: Values, altitude: Values, ea: Values, latitude: Values, day_of_year: Values
) -> Values:
    """Clear-sky radiation in clean air of a given humidity: Rso = (KB + KD)·Ra.

    The direct beam's share is KB = 0.98·exp(−0.00146·P/sin β − 0.075·(W/sin β)^0.4), and the
    diffuse share is KD = 0.35 − 0.36·KB. P is the air pressure in kPa, W = 0.14·ea·P + 2.1 the
    precipitable water in mm, and β the day's mean sun angle. That angle is a fit that turns
    negative in high-latitude winters, so its sine is held at 0.1 or more.

    Parameters
    ----------
    ra : float or array
        Extraterrestrial radiation, in MJ m⁻² d⁻¹.
    altitude : float or array
        Metres above sea level.
    ea : float or array
        The actual vapour pressure, in kPa.
    latitude : float or array
        Decimal degrees; south is negative.
    day_of_year : int or array
        1 on 1 January.

    Returns
    -------
    rso : float or array
        In MJ m⁻² d⁻¹.

    References
    ----------
    Allen (1996), as in Borges et al. (2010) eq. 2-7.

    Examples
    --------
    >>> from geosolar import physics
    >>> rso = physics.clear_sky_allen(ra=32.2, altitude=0, ea=2, latitude=-20, day_of_year=246)
    >>> round(float(rso), 1)
    22.9
    """
    phi, air = np.radians(latitude), pressure(altitude)
    angle = 0.85 + 0.3 * phi * np.sin(2 * np.pi * day_of_year / 365 - 1.39) - 0.42 * phi**2
    sine = np.maximum(np.sin(angle), 0.1)
    water = 0.14 * ea * air + 2.1
    beam = 0.98 * np.exp(-0.00146 * air / sine - 0.075 * (water / sine) ** 0.4)
    return (beam + 0.35 - 0.36 * beam) * ra


def clear_sky_mahmood_hubbard(latitude: Values, day_of_year: Values) -> Values:
    """Hcc of Mahmood and Hubbard (2002); NaN beyond about 65°.

    It is written for the northern hemisphere, so the south is mirrored, half a year later.
    """
    phi = np.radians(np.abs(latitude))
    day = np.where(latitude < 0, (day_of_year + 182) % 365 + 1, day_of_year)
    sine, cosine = np.sin(phi), np.cos(phi)
    with np.errstate(invalid="ignore"):
        angle = np.arcsin(np.sqrt(0.5 + 0.007895 / cosine + 0.2168875 * np.tan(phi)))
    longest = 0.267 * np.degrees(angle)  # hours
    arc = cosine * np.sin(np.pi * longest / 24)
    mean = sine * (46.355 * longest - 574.3885) + 816.41 * arc
    swing = sine * (574.3885 - 1.509 * longest) - 26.59 * arc
    wave = np.sin(2 * np.pi * (day + 10.5) / 365 - np.pi / 2)
    cloudless = 0.04188 * (0.29 * cosine + 0.52) * (mean + swing * wave)
    return cloudless * (0.8 + 0.12 * (np.abs(182 - day) / 183) ** 1.5)
