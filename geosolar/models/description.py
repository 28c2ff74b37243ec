"""What `help` shows of one model, made from its declaration."""

import math
import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from geosolar.models.model import Coefficient, Model

#: The symbols that the equations share.
_SYMBOLS = {
    "Ra": "radiation at the top of the atmosphere, in MJ m⁻² d⁻¹",
    "Rso": "clear-sky radiation by FAO-56, in MJ m⁻² d⁻¹",
    "Hcc": "clear-sky radiation by Mahmood and Hubbard, in MJ m⁻² d⁻¹",
    "ΔT": "Tmax − Tmin, in °C",
    "ΔT₂": "Tmax less the mean of that date's and the next date's Tmin, in °C; at least 0",
    "Tmean": "the mean of Tmax and Tmin, in °C",
    "S": "n/N, the hours of sunshine over the hours of daylight",
    "P": "the day's rain, in mm",
    "J": "the day of the year",
    "H": "half the day's length, in radians",
    "z": "the altitude, in m",
    "es": "the saturation vapour pressure, in kPa",
    "pressure": "the air pressure at the altitude, in kPa",
    "latitude": "in degrees, south negative",
}
_INPUTS = {
    "tmax": "The day's maximum temperature, Tmax, in °C.",
    "tmin": "The day's minimum temperature, Tmin, in °C.",
    "tdew": "The dew point, in °C.",
    "sunshine": "The hours of sunshine, n.",
    "rain": "The day's rain, in mm.",
    "rh": "The mean relative humidity, in %.",
    "rhmax": "The maximum relative humidity, in %.",
    "rhmin": "The minimum relative humidity, in %.",
    "wind": "The mean wind speed, in m/s.",
    "altitude": "Metres above sea level.",
}


def describe(model: "Model") -> str:
    """The docstring of one model: its equation, inputs, coefficients and reference."""
    lines = [f"{model.title} (`{model.name}`): daily global solar radiation Rs, in MJ m⁻² d⁻¹."]
    lines += ["", f"    Rs = {model.equation}", ""]

    used = re.findall("[A-Za-zΔ]+₂?", model.equation)
    lines += [f"{symbol}: {meaning}." for symbol, meaning in _SYMBOLS.items() if symbol in used]
    if model.undefined:
        lines.append(f"It is undefined {model.undefined}.")

    inputs = [f"{name}\n    {_INPUTS.get(name, 'A daily column.')}" for name in model.inputs]
    lines += _section("Inputs", inputs or ["Only the date and the place."])

    defaults = dict(enumerate(() if model.defaults is None else model.defaults))
    coefficients = [
        _coefficient(coefficient, defaults.get(position))
        for position, coefficient in enumerate(model.coefficients)
    ]
    lines += _section("Coefficients", coefficients or ["None to fit."])

    if model.reference:
        lines += _section("References", [model.reference])
    return "\n".join(lines)


def _section(title: str, entries: list[str]) -> list[str]:
    return ["", title, "-" * len(title), *entries]


def _coefficient(coefficient: "Coefficient", default: float | None) -> str:
    facts = [f"In {coefficient.unit}."] if coefficient.unit else []
    if math.isinf(coefficient.low) and math.isinf(coefficient.high):
        facts.append("Any number.")
    else:
        facts.append(f"From {coefficient.low:g} to {coefficient.high:g}.")
    if default is not None:
        facts.append(f"The published value is {default:g}.")
    if coefficient.pooled_only:
        facts.append(f"Held at {coefficient.start:g} unless the fit is pooled.")
    return f"{coefficient.name}\n    {' '.join(facts)}"
