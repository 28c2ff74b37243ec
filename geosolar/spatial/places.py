"""Stations and points: tables or vector files that say where things are."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import step, warn, warn_unused
from geosolar.files.formats import is_text, open_sheet
from geosolar.files.numbers import coordinates, numbers
from geosolar.files.sheet import Sheet
from geosolar.files.sources import PathLike, file_source
from geosolar.files.spelling import number
from geosolar.files.text import words
from geosolar.files.vocabulary import Vocabulary
from geosolar.spatial.geography import elevation
from geosolar.spatial.vectors import is_vector, read_vector

_STATION = "(?:estacao|estacion|station|posto)"
_OF_STATION = f"(?: (?:d[aeo] )?(?:la )?{_STATION})?"
_SIDE = "(?: (?:graus|deg|min))*(?: (?:o?[nsewo]|sul|sur|south|norte|north|oeste|west|leste|east))?"
PLACE_WORDS = {
    "station": f"{_STATION}|stn|wmo|omm|indicativo"
    f"|(?:{_STATION}|site|stn|wmo) ?(?:id|code|number|codigo|cod)"
    f"|(?:cd|cod|codigo|code){_OF_STATION}(?: wmo| omm| inmet)?|id (?:d[ae] )?{_STATION}",
    "name": f"(?:dc )?(?:nome|nombre){_OF_STATION}|(?:station|site|stn) name|nm estacao",
    "latitude": f"(?:vl )?lat(?:itude?)?{_SIDE}",
    "longitude": f"(?:vl )?(?:longitude?|long?|lng){_SIDE}",
    "altitude": "(?:vl )?(?:altitude?|alt|elev|elevation|elevacao|elevacion|cota)"
    "(?: msnm| m s n m| snm| masl)?",
    "state": "uf|(?:sg )?estado",
    "region": "regiao",
}
COORDINATES = ["latitude", "longitude"]
#: In a list of stations this is their altitude. Elsewhere it may be that of rain, or of a crop.
_HEIGHT = "(?:altura|height)(?: (?:m|msnm|m s n m|snm|masl|metros|ft|feet|de la estacion))*"
#: In metres. Heights that are all under the first, on ground above the second, are of masts.
_TALLEST_MAST, _HIGH_GROUND = 12, 100
#: `Estado` is also Spanish and Portuguese for whether a station works.
_STATUS = re.compile(
    r"\b((in|des)?ac?tiv(ad)?[aeo]|suspen(did|s)[ao]|(in)?opera\w+|cerrad[ao]|fechad[ao]|pane"
    r"|clausurad[ao]|mantenimiento|manutencao|funciona\w+|vigente|extint[ao]|baja$|closed|open)\b"
)


def table_sheet(
    source: PathLike | pd.DataFrame,
    vocabulary: Vocabulary,
    encoding: str | None = None,
    sheet: str | None = None,
    crs: str | None = None,
) -> Sheet:
    """A table file, a vector file or a DataFrame. Shapes become latitude and longitude."""
    name = "The table" if isinstance(source, pd.DataFrame) else str(source)
    if hasattr(source, "crs") or (not isinstance(source, pd.DataFrame) and is_vector(source)):
        shapes = read_vector(source, crs).to_crs(4326)
        points = shapes.geometry.representative_point()
        own = [c for c in shapes.columns if vocabulary.recognise(str(c)) in COORDINATES]
        source = pd.DataFrame(shapes.drop(columns=[*own, shapes.geometry.name]))
        source = source.assign(latitude=points.y, longitude=points.x)
    else:
        warn_unused(f"{name} is not a vector file", input_crs=crs)
    if not isinstance(source, pd.DataFrame):
        data = file_source(source).read()
        if is_text(data) or data.startswith(b"PAR1"):
            warn_unused(f"{name} is not a workbook", sheet=sheet)
        if not is_text(data):
            warn_unused(f"{name} is not a text file", encoding=encoding)
        return open_sheet(data, name, vocabulary, encoding, sheet)
    warn_unused(f"{name} is not a workbook or a text file", sheet=sheet, encoding=encoding)
    if source.empty:
        raise InputError(f"{name} has no rows.")
    columns = [_arrow(column) for _, column in source.items()]
    cells = Sheet.from_arrow(name, pa.table(columns, names=list(map(str, source.columns))))
    cells.frame = source
    return cells


def _arrow(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.PeriodDtype):  # Arrow would keep only its number
        column = column.dt.to_timestamp()
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, TypeError):  # text and numbers mixed
        return pa.array(column.astype("string"), from_pandas=True)


def place_columns(sheet: Sheet, found: Mapping[str, int]) -> dict[str, Array]:
    """The columns of PLACE_WORDS that a sheet has, parsed."""
    parsed = {}
    for name in filter(found.__contains__, PLACE_WORDS):
        if name in COORDINATES:
            parsed[name] = coordinates(sheet, found[name], name)
        elif name == "altitude":
            parsed[name] = numbers(sheet, found[name], thousands=True)
            if {"ft", "feet"} & set(words(sheet.header[found[name]]).split()):
                parsed[name] = (parsed[name] * 0.3048).round(1)
            if (wild := np.abs(parsed[name] - 4250) > 4750).any():
                problem = "is not an altitude in metres. Correct it, or leave the cell empty."
                raise sheet.error(int(np.argmax(wild)), found[name], problem)
        elif name != "state" or not _is_status(sheet, found[name]):
            parsed[name] = sheet.texts(found[name])
    return parsed


def _is_status(sheet: Sheet, column: int) -> bool:
    if words(sheet.header[column]) != "estado":
        return False
    return any(_STATUS.search(words(text)) for text in sheet.sample(column))


def with_other_columns(sheet: Sheet, found: Mapping[str, int], parsed: Mapping[str, Any]) -> Any:
    """A DataFrame of `parsed` and of the columns that nobody recognised, in the file's order."""
    return pd.DataFrame(all_columns(sheet, found, parsed))


def all_columns(
    sheet: Sheet, found: Mapping[str, int], parsed: Mapping[str, Any]
) -> dict[str, Any]:
    """The columns of `with_other_columns`, not yet copied into a DataFrame."""
    names = {position: name for name, position in found.items()}
    columns: dict[str, Any] = {}
    for position, header in enumerate(sheet.header):
        if names.get(position) in parsed:
            columns[names[position]] = parsed[names[position]]
        elif position not in names:
            values = _as_given(sheet, position)
            if header or pd.notna(values).any():
                header = header or f"column_{position + 1}"
                taken = header in columns or header in parsed
                columns[f"{header}_{position + 1}" if taken else header] = values
    return {k: v for k, v in parsed.items() if k not in columns} | columns


def _as_given(sheet: Sheet, position: int) -> Any:
    """Numbers where every cell is plainly one; codes such as 007 stay text."""
    if sheet.frame is not None:
        return sheet.frame.iloc[:, position].reset_index(drop=True)
    if not pa.types.is_string(sheet.values(position)[0].type):
        return sheet.columns[position].to_pandas()
    texts = sheet.texts(position)
    filled = pd.Series(pd.unique(texts)).dropna().astype(str)
    plain = filled.str.fullmatch(r"-?(0|[1-9]\d{0,14})([.,](\d{1,2}|\d{4,}))?|-?0[.,]\d+")
    if not len(filled) or not plain.all():
        return texts
    values = pd.Series(texts).map({text: number(text) for text in filled})
    return values if filled.str.contains("[.,]").any() else values.astype("Int64")


@step("Reading")
def read_places(
    source: PathLike | pd.DataFrame, columns: Mapping[str, str] | None = None, **options: Any
) -> pd.DataFrame:
    """Points with `latitude` and `longitude`, and whatever else their table has."""
    vocabulary = Vocabulary(PLACE_WORDS, columns)
    sheet = table_sheet(source, vocabulary, **options)
    found = _find_places(sheet, vocabulary)
    return with_other_columns(sheet, found, place_columns(sheet, found))


def _find_places(sheet: Sheet, vocabulary: Vocabulary) -> dict[str, int]:
    """The columns of PLACE_WORDS, by their names and by their values."""
    header = ["" if _is_status(sheet, at) else text for at, text in enumerate(sheet.header)]
    found = replace(sheet, header=header).find(vocabulary)
    for name in COORDINATES:
        if name not in found:
            raise sheet.lacks(name)
    return found


def _height_as_altitude(sheet: Sheet, found: Mapping[str, int]) -> dict[str, int]:
    """The column `altura` of a list that names no altitude, unless it is that of the masts."""
    columns = [at for at, text in enumerate(sheet.header) if re.fullmatch(_HEIGHT, words(text))]
    if "altitude" in found or len(columns) != 1:
        return {}
    altitude = {"altitude": columns[0]}
    places = place_columns(sheet, {**found, **altitude})
    if not (places["altitude"] > _TALLEST_MAST).any():
        ground = elevation(places["latitude"], places["longitude"])
        if np.median(ground) > _HIGH_GROUND:
            warn(
                f"{sheet.name}, column {sheet.header[columns[0]]!r}: is no altitude, since the "
                f"ground is about {np.median(ground):,.0f} m high. The column is left out."
            )
            return {}
    return altitude


@step("Reading")
def read_stations(source: PathLike | pd.DataFrame, **options: Any) -> pd.DataFrame:
    """Places indexed by station code. An `id`, or else the name, stands in for a missing code."""
    vocabulary = Vocabulary(PLACE_WORDS)
    sheet = table_sheet(source, vocabulary, **options)
    found = _find_places(sheet, vocabulary)
    found |= _height_as_altitude(sheet, found)
    stations = with_other_columns(sheet, found, place_columns(sheet, found))
    name = "The stations table" if isinstance(source, pd.DataFrame) else source
    if "station" not in stations:
        ids = [column for column in stations if column.lower() == "id"]
        if not ids and "name" not in stations:
            raise InputError(f"{name}: no station column. Add one with the weather files' codes.")
        stations["station"] = stations[(*ids, "name")[0]].astype("string").astype(object)
    stations = stations[[column for column in PLACE_WORDS if column in stations]]
    stations = stations.dropna(subset="station").drop_duplicates(["station", *COORDINATES])
    if (twice := stations["station"].duplicated()).any():
        raise InputError(
            f"{name}: station {stations['station'][twice].iloc[0]} is listed twice, with "
            "different coordinates. Keep one row."
        )
    return stations.set_index("station")
