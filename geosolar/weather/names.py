"""The headers and units under which weather comes, in Portuguese and English."""

import re
import unicodedata

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.spatial.places import PLACE_WORDS

_WHEN = r"(?: (?:do ar|ar|air|diari[oa]|daily|total|horari[oa]|na hora ant|aut|absoluta|2 ?m))*"
_TEMPERATURE = r"(?:daily )?(?:air ?)?t(?:emp(?:eratura|erature)?)?(?: do ar| ar| air)? ?"
_HUMIDITY = (
    r"(?:ur|rh|rhum|umi|umid|umidade|(?:relative )?humidity)(?: ?rel(?:ativa)?)?(?: do ar)? ?"
)
_MAX, _MIN, _MEAN = "m ?a?x(?:ima|imum)?", "m ?i?n(?:ima|imum)?", "(?:med(?:ia)?|mean|avg|average)"

WEATHER_WORDS = {
    "date": "data(?: (?:d[ae] )?(?:medicao|observacao|leitura))?|datetime|timestamp|time|yyyymmdd",
    "year": "ano|yr|yyyy",
    "month": "mes|mo|mm",
    "day": "dia|dy|dd|dia do mes|day of month",
    "doy": "day of (?:the )?year|dia (?:do ano|juliano)|julian(?:o| day)?|dda|nda|dj|jday|yday",
    "hour": "hora(?: utc| medicao)?|hour utc|hr",
    "tmax": f"{_TEMPERATURE}{_MAX}{_WHEN}|(?:daily )?{_MAX} ?{_TEMPERATURE}|tx|tasmax|t2m max",
    "tmin": f"{_TEMPERATURE}{_MIN}{_WHEN}|(?:daily )?{_MIN} ?{_TEMPERATURE}|tn|tasmin|t2m min",
    "tmean": f"{_TEMPERATURE}(?:comp )?{_MEAN}(?: compensada)?{_WHEN}|{_MEAN} {_TEMPERATURE}|t2m",
    "tair": "temperatura do ar bulbo seco(?: horaria)?|temp ins",
    "rs": "(?:(?:global|solar) )*rad(?:iacao|iation|n)?(?: ?(?:solar|global|incidente|sol))*"
    f"{_WHEN}|srad|rg|qg|hg|ghi|irradia(?:cao|tion|nce|ncia)(?: solar| global)*|allsky sfc sw dwn",
    "sunshine": f"(?:insolacao|insol|(?:horas de )?brilho solar|horas de sol){_WHEN}"
    "|sun(?:shine)?(?: ?(?:hours|duration|min))?|sunh|insolacao min",
    "rain": f"(?:chuva|precipitacao(?: pluviometrica| pluvial)?|precipitation|rainfall|rain){_WHEN}"
    "|precip|prec|prcp|ppt|pr|prectot(?:corr)?",
    "rhmax": f"{_HUMIDITY}{_MAX}{_WHEN}|{_MAX} {_HUMIDITY}",
    "rhmin": f"{_HUMIDITY}{_MIN}{_WHEN}|{_MIN} {_HUMIDITY}",
    "rh": f"{_HUMIDITY}(?:{_MEAN}|ins)?{_WHEN}|{_MEAN} {_HUMIDITY}|rh2m",
    "tdew": f"(?:temp(?:eratura)? (?:d[oe] )?)?(?:ponto de|pto) orvalho(?: ins| media)?{_WHEN}"
    "|dew ?point(?: temperature)?|dewp|td|tpo|t2mdew",
    "wind": f"(?:vento(?: velocidade)?|vel(?:ocidade)?(?: media)?(?: do)? vento)(?: media)?{_WHEN}"
    "|wind ?speed|u2|vv",
    # Of the radiation balance.
    "ea": "vapou?r pressure|pressao de vapor",
    "rs_out": "sw out|radiacao refletida",
    "lw_in": "onda longa incidente",
    "lw_out": "onda longa emitida",
    "rn": "net ?rad(?:iation)?|saldo de radiacao",
    # What `read` writes beside the weather.
    "rain_utc": "rain utc",
    "rs_station": "rs station",
    "rs_origin": "rs origin",
    "rs_measured": "rs measured",
    "hourly_flag": "hourly flag",
} | PLACE_WORDS

FLUXES = ("rs", "rs_out", "lw_in", "lw_out", "rn")
TEMPERATURES = ("tmax", "tmin", "tmean", "tair", "tdew")
MEASURED = (
    *("tmax", "tmin", "rs", "sunshine", "rain", "rh", "rhmax", "rhmin", "tdew", "wind"),
    *("tmean", "ea", *FLUXES[1:]),
)

#: MJ m⁻² in a day, for one of each unit. W/m² is the mean over the 24 hours.
RS_UNITS = {
    "MJ": 1.0,
    "kJ": 1e-3,
    "kWh": 3.6,
    "Wh": 3.6e-3,
    "W/m2": 0.0864,
    "J/cm2": 0.01,
    "cal/cm2": 0.041868,
    "J/m2": 1e-6,
}
_RS_SPELLINGS = {
    "MJ": "mj",
    "kJ": "kj",
    "kWh": "kw ?hr?",
    "Wh": "w ?hr?",
    "W/m2": "w|watts?",
    "J/cm2": "j ?cm",
    "cal/cm2": "cal|ly|langleys?",
    "J/m2": "j ?m",
}


def rs_unit(text: str) -> str | None:
    """The unit of radiation that a header or an option states.

    >>> rs_unit("RADIACAO GLOBAL (Kj/m²)"), rs_unit("rs_kwh"), rs_unit("rs")
    ('kJ', 'kWh', None)
    """
    plain = " ".join(re.findall("[a-z]+", unicodedata.normalize("NFKC", text).lower()))
    for unit, spelling in _RS_SPELLINGS.items():
        if re.search(rf"\b({spelling})( ?c?m)?\b", plain):
            return unit
    return None


def chosen_rs_unit(text: str) -> str:
    if unit := rs_unit(text):
        return unit
    raise InputError(
        f"{argument('rs_unit', text)}: not a unit of radiation. Use {', '.join(RS_UNITS)}."
    )


def in_standard_unit(name: str, header: str, values: Array) -> Array:
    """Convert any column but radiation from the unit that its header states."""
    stated = unicodedata.normalize("NFKC", header).lower()
    if name in TEMPERATURES and re.search(r"[(\[_ °](k|kelvin)[)\]]?$", stated):
        return (values - 273.15).round(6)
    if name in TEMPERATURES and re.search(r"[(\[_ °o](f|fahrenheit)[)\]]?$", stated):
        return ((values - 32) / 1.8).round(6)
    for column, unit, factor in (
        ("wind", r"km[ /_.]*h", 1 / 3.6),
        ("wind", r"km[ /_.]*d", 1 / 86.4),
        ("sunshine", r"[(\[_ ]min", 1 / 60),
        ("rain", r"[(\[_ ]cm\b", 10),
        ("rain", r"[(\[]in(ch(es)?)?\b", 25.4),
        ("ea", r"hpa|mb", 0.1),
    ):
        if name == column and re.search(unit, stated):
            return (values * factor).round(6)
    return values
