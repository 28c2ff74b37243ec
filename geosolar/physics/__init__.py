"""Sun, humidity, clear sky and radiation balance, in degrees, °C, kPa and MJ m⁻² d⁻¹."""

from geosolar.physics.atmosphere import (
    clear_sky_allen,
    clear_sky_fao,
    pressure,
    saturation_vapour_pressure,
)
from geosolar.physics.balance import net_longwave, net_shortwave
from geosolar.physics.sun import daylight_hours, extraterrestrial

__all__ = [
    "clear_sky_allen",
    "clear_sky_fao",
    "daylight_hours",
    "extraterrestrial",
    "net_longwave",
    "net_shortwave",
    "pressure",
    "saturation_vapour_pressure",
]
