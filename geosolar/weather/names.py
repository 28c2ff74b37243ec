"""The headers under which weather comes, in Portuguese, English and Spanish."""

from geosolar.spatial.places import PLACE_WORDS
from geosolar.weather.units import FLUXES as FLUXES
from geosolar.weather.units import TEMPERATURES as TEMPERATURES

_WHEN = (
    r"(?: (?:d[oe] ar|del aire|ar|air|aire|diari[oa]|daily|total|tot|sum|horari[oa]|na hora ant"
    r"|aut|amount|abs(?:oluta)?|do dia|obs|(?:a |at )?(?:2|10) ?m))*"
)
_HOUR = r"(?!100\b)(?:[01]?\d|2[0-3]) ?(?:h|hs|horas|00|utc|am|pm)"
#: The extremes and the rain are a whole day's, at whatever hour they are read.
_READ_AT = f"(?: {_HOUR}| 24 ?hs?)?"
_PART_OF_DAY = "(?: manha| tarde)?"
_TEMPERATURE = (
    r"(?:daily )?(?:air ?)?t(?:emp(?:er(?:atura|ature)?)?)?"
    r"(?: d[oe] ar| del aire| ?ar| ?air| aire| abrigo)?(?: 2 ?m| 150 ?cm)?(?: o?[cf])? ?"
)
_HUMIDITY = (
    r"(?:ur|rh|rhum|umi|umid|umidade|hum|humedad|rel hum|(?:rel(?:ative)? )?humidity)"
    r"(?: ?rel(?:ativa)?)?(?: do ar| del aire| ar)?(?: 2 ?m)? ?"
)
_WIND = (
    r"(?:(?:vento|viento)(?: vel(?:oc(?:idade?)?)?)?|wind(?: ?(?:speed|spd))?"
    r"|v(?:el(?:oc(?:idade?)?)?)?(?: media)?(?: do| del?)? ?(?:vento|viento))"
)
_MAX, _MIN = "(?:m ?a?x(?:im[ao]|imum)?|high)", "(?:m ?i?n(?:im[ao]|imum)?|low)"
_MEAN = "(?:med(?:i[ao])?|mean|avg|average|prom(?:edio)?)"

#: The words that make a column something else, even from within brackets.
QUALIFIERS = (
    f"max(?:im[ao]|imum)?|min(?:im[ao]|imum)?|high|low|{_HOUR}|hora d[ae]|horario d[ae]"
    "|(?<!local )time"
    "|solo|soil|suelo|relva|grass|agua|water|folha|leaf|interna|inside|indoor|bulbo umido|wet"
    "|rajadas?|gusts?|rafagas?|racha|dir|direcao|direction|direccion|rate|intensidade|intensity"
    "|liquida|net|neta|saldo|difusa|diffuse|direta|direct|directa|refletida|reflected|par|uv"
    "|extraterrestre|extraterrestrial|topo|ceu claro|clear|onda longa|longwave"
    "|mensal|mensual|monthly|anual|annual|normal|flag|qc|desvio|std|manha|tarde|noite"
    "|potencial|potential|possivel|posible|possible|teorica|astronomica|relativa|relative|n n"
    "|anomalia|anomaly|no mes|no ano|to date"
)

WEATHER_WORDS = {
    "date": "(?:data|dt|fecha)(?: (?:d[ae] )?(?:medicao|medicion|observacao|observacion|obs|leitura"
    "|coleta|registro|referencia))?|(?:obs(?:ervation)?|local) date|datetime|timestamp|time"
    f"|yyyymmdd|(?:dat[ae]|fecha){_READ_AT}{_PART_OF_DAY}",
    "year": "ano|anio|yr|yyyy",
    "month": "mes|mo|mon|mth|mm",
    "day": "dia|dy|dd|dia del? mes|dia do mes|day of month",
    "doy": "day of (?:the )?year|dia (?:do ano|del ano|juliano)|julian(?:o| day)?|dda|nda|dj|jday"
    "|yday",
    "hour": "(?:hora|hour)(?: utc| medicao| min)?|hr",
    "tmax": f"(?:{_TEMPERATURE}{_MAX}|(?:daily )?{_MAX} ?{_TEMPERATURE}){_WHEN}{_READ_AT}"
    f"{_PART_OF_DAY}(?: {_MAX})?|tx|tasmax|t2m max",
    "tmin": f"(?:{_TEMPERATURE}{_MIN}|(?:daily )?{_MIN} ?{_TEMPERATURE}){_WHEN}{_READ_AT}"
    f"{_PART_OF_DAY}(?: {_MIN})?|tn|tasmin|t2m min",
    "tmean": f"{_TEMPERATURE}(?:comp )?{_MEAN}(?: compensada)?{_WHEN}|{_MEAN} ?{_TEMPERATURE}|t2m",
    "tair": "temperatura do ar bulbo seco(?: horaria)?|temp ins",
    "rs": "(?:(?:global|solar|sol|short ?wave|total|daily) ?)*rad(?:iacao|iacion|iation|n)?"
    f"(?: ?(?:solar|global|glob|incidente|sol|direta difusa|direct diffuse))*{_WHEN}"
    "|r ?(?:global|solar)|srad|rg|qg|hg|ghi|rs (?:direta difusa|direct diffuse)"
    "|(?:daily )?(?:global )?solar exposure"
    "|irradia(?:cao|cion|tion|nce|ncia)(?: solar| global)*|allsky sfc sw dwn",
    "sunshine": "(?:insolacao|insolacion|insol|heliofania(?: efectiva)?|horas (?:de )?sol"
    f"|(?:horas de )?bril[hl]o solar|sun(?:shine)?(?: ?(?:hours|duration))?){_WHEN}"
    "(?: ?min| time)?|sunh",
    "rain": "(?:(?:total|daily) )?(?:chuva|lluvia|precipitac(?:ao|ion)(?: pluviometrica| pluvial)?"
    f"|precipitation|rainfall|rain|precip|prec|prcp){_WHEN}(?: agua| water)?{_READ_AT}(?: manha)?"
    "|ppt|pp|pr|prectot(?:corr)?",
    "rhmax": f"(?:{_HUMIDITY}|hr ?|u ?){_MAX}{_WHEN}|{_MAX} ?{_HUMIDITY}",
    "rhmin": f"(?:{_HUMIDITY}|hr ?|u ?){_MIN}{_WHEN}|{_MIN} ?{_HUMIDITY}",
    "rh": f"{_HUMIDITY}(?:{_MEAN}|ins)?{_WHEN}|{_MEAN} ?{_HUMIDITY}|hr ?{_MEAN}|umed|rh2m",
    "tdew": "(?:temp(?:eratura)? (?:d[oe] )?)?(?:(?:ponto de|pto) orvalho|punto de rocio)"
    f"(?: ins| med(?:ia)?)?{_WHEN}|(?:{_MEAN} )?dew ?point(?: temperature)?(?: 2 ?m)?(?: {_MEAN})?"
    "|dewp|td|tpo|t2mdew",
    "wind": f"{_WIND}(?: {_MEAN})?{_WHEN}|{_MEAN} ?{_WIND}|u2|vv",
    # Of the radiation balance.
    "ea": "vapou?r pressure|pressao de vapor",
    "rs_out": "sw out|radiacao refletida",
    "lw_in": "onda longa incidente",
    "lw_out": "onda longa emitida",
    "rn": "net ?rad(?:iation)?|saldo de radiacao",
    # What `read` writes beside the weather.
    "rain_utc": "rain utc",
    "read_at": "read at",
    "weather_origin": "weather origin",
    "rs_station": "rs station",
    "rs_origin": "rs origin",
    "rs_measured": "rs measured",
    "hourly_flag": "hourly flag",
} | PLACE_WORDS

MEASURED = (
    *("tmax", "tmin", "rs", "sunshine", "rain", "rh", "rhmax", "rhmin", "tdew", "wind"),
    *("tmean", "ea", *FLUXES[1:]),
)

#: The columns whose faults stop a run. Any other is left out, with a warning.
ESSENTIAL = ("tmax", "tmin", "rs")
OPTIONAL = (*(name for name in MEASURED if name not in ESSENTIAL), "hour", "state", "region")
WORDS_FOR_ZERO = {
    "rain": ("t", "tr", "trace", "traco", "tracos", "traza", "trazas", "ip"),
    "wind": ("calm", "calma", "calmo", "calmaria"),
}
