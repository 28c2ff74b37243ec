"""Which variables of which files are Tmax and Tmin."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import xarray

from geosolar.arguments import argument
from geosolar.cubes.calendar import is_subdaily
from geosolar.cubes.opening import Opened
from geosolar.cubes.variables import as_time_y_x
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.text import words
from geosolar.weather.names import WEATHER_WORDS

VARIABLE_PATTERNS = {
    "tmax": f"tmax|{WEATHER_WORDS['tmax']}|mx2t(24)?|tmmx|tmp2m max|t2mmax|"
    "temperature (air )?2m max( 24h)?",
    "tmin": f"tmin|{WEATHER_WORDS['tmin']}|mn2t(24)?|tmmn|tmp2m min|t2mmin|"
    "temperature (air )?2m min( 24h)?",
}
#: Air temperature, with nothing to say whether it is an extreme.
_AIR = "t2m|(var )?2t|tas|tair|2m temperature|temperature 2m"
_RAIN = "tp|total precipitation"
#: What may be glued to "max" or "min" in a file's name, as in tasmax, t2mmax or maxtemp.
_GLUED = "(t|m|ta|tas|tmp|temp|temperatur[ae]|air|day|daily|era)*"

#: The periods of `tmax` and of `tmin`.
Parts = dict[str, list[xarray.DataArray]]


def choose(files: list[Opened], chosen: Mapping[str, str]) -> Parts:
    """Tmax and Tmin, each period as `as_time_y_x` gives it. Hourly readings stand for both.

    `chosen` gives the name of a variable or of a file for `tmax` and `tmin`, where the user said.
    """
    if others := {name: given for name, given in chosen.items() if name not in VARIABLE_PATTERNS}:
        warn(f"{argument('variables', others)} is not used: a grid gives only tmax and tmin.")
    chosen = {name: given for name, given in chosen.items() if name not in others}
    _require_present(files, chosen)

    keys = [_extremes_in(file, chosen) for file in files]
    if not chosen and {name for found in keys for name in found} != set(VARIABLE_PATTERNS):
        keys = _readings_in(files) or keys

    parts: Parts = {}
    for file, found in zip(files, keys, strict=True):
        for name, key in found.items():
            parts.setdefault(name, []).append(as_time_y_x(file.dataset[key], file.label))
    unused = [file for file, found in zip(files, keys, strict=True) if not found]
    _require_both(parts, unused)

    shared = [found["tmax"] for found in keys if len(found) > len(set(found.values()))]
    is_hourly = is_subdaily(parts["tmax"])
    if shared and not is_hourly:
        raise InputError(
            f"{shared[0]} cannot be both Tmax and Tmin: with one step a day it has no daily range. "
            f"Give hourly temperatures, or {_two_files()}."
        )
    _report_unused(files, unused, is_hourly)
    return parts


def named_for(path: Path) -> str | None:
    """`tmax` or `tmin`, if a file's name has a word for just one of them.

    >>> [named_for(Path(name)) for name in ("dominio_max.nc", "TempMin2020.nc", "minas.nc")]
    ['tmax', 'tmin', None]
    """
    camel_split = re.sub("(?<=[a-z])(?=[A-Z])", " ", path.stem)
    tokens = re.findall("[a-z]+", words(f"{path.stem} {camel_split}"))
    hints = []
    for name in VARIABLE_PATTERNS:
        pattern = f"{_GLUED}{name.removeprefix('t')}(im[ao]s?|imum)?{_GLUED}"
        if any(re.fullmatch(pattern, token) for token in tokens):
            hints.append(name)
    return hints[0] if len(hints) == 1 else None


def is_named(paths: Sequence[Path], given: str) -> bool:
    """Whether the user's text is the name, the path or a glob of one of `paths`."""
    if not Path(given).name:
        return False
    whole = Path(given).expanduser().resolve()
    return any(path == whole or path.name == given or path.match(given) for path in paths)


def _require_present(files: list[Opened], chosen: Mapping[str, str]) -> None:
    for name, given in chosen.items():
        if not any(
            given in file.dataset.data_vars or is_named(file.paths, given) for file in files
        ):
            raise InputError(
                f"{argument('variables', {name: given})}: no such variable or file. Choose from "
                f"{_contents(files)}."
            )


def _extremes_in(file: Opened, chosen: Mapping[str, str]) -> dict[str, str]:
    """The file's own names for whichever of `tmax` and `tmin` it holds."""
    found = {}
    for name in VARIABLE_PATTERNS:
        matches = _candidates(name, file, chosen)
        if len(matches) > 1:
            raise InputError(
                f"{file.label}: {some(matches)} could each be {name}. Choose with "
                f"{argument('variables', {name: 'NAME'})}."
            )
        if matches:
            found[name] = matches[0]

    # Where both would be one variable, a file that is named for one of them holds just that.
    hint = _hint(file)
    if len(found) > len(set(found.values())) and hint and not _is_hourly(file, found[hint]):
        return {hint: found[hint]}
    return found


def _candidates(name: str, file: Opened, chosen: Mapping[str, str]) -> list[str]:
    """Those of a file's variables that could be `name`."""
    matches = _matching(file, VARIABLE_PATTERNS[name])
    if name not in chosen:
        # ERA5's daily statistics call both t2m, and say which only in the file's name.
        is_claimed = any(is_named(file.paths, given) for given in chosen.values())
        says_so = _hint(file) == name and not is_claimed
        return matches or (_matching(file, _AIR) if says_so else [])

    if chosen[name] in file.dataset.data_vars:
        return [chosen[name]]
    if is_named(file.paths, chosen[name]):
        grids = [str(key) for key, array in file.dataset.items() if array.ndim > 2]
        is_alone = len(file.paths) == 1  # a zip's other members hold other quantities
        return matches or _matching(file, _AIR) or (grids if is_alone else [])
    return []


def _readings_in(files: list[Opened]) -> list[dict[str, str]] | None:
    """Each file's air temperature as both `tmax` and `tmin`, if there are several a day."""
    keys = [_matching(file, _AIR)[:1] for file in files]
    arrays = [
        as_time_y_x(file.dataset[key], file.label)
        for file, found in zip(files, keys, strict=True)
        for key in found
    ]
    if not arrays or not is_subdaily(arrays):
        return None
    return [dict.fromkeys(VARIABLE_PATTERNS, found[0]) if found else {} for found in keys]


def _is_hourly(file: Opened, key: str) -> bool:
    return is_subdaily([as_time_y_x(file.dataset[key], file.label)])


def _hint(file: Opened) -> str | None:
    return next(filter(None, map(named_for, file.paths)), None)


def _matching(file: Opened, pattern: str) -> list[str]:
    return [str(key) for key in file.dataset.data_vars if re.fullmatch(pattern, words(str(key)))]


def _require_both(parts: Parts, unused: list[Opened]) -> None:
    absent = [name for name in VARIABLE_PATTERNS if name not in parts]
    if not absent:
        return
    if unclear := [file for file in unused if _matching(file, _AIR)]:
        raise InputError(
            f"{_contents(unclear)}: one step a day, and nothing says whether it is Tmax or Tmin. "
            f"Give hourly temperatures, or {_two_files()}."
        )
    naming = argument("variables", dict.fromkeys(absent, "NAME"))
    if not parts:
        raise InputError(f"No Tmax or Tmin in {_contents(unused)}. Name them with {naming}.")
    raise InputError(f"The grids have no {absent[0]}. Add its file, or name it with {naming}.")


def _report_unused(files: list[Opened], unused: list[Opened], is_hourly: bool) -> None:
    if unused:
        warn(f"Left out {_contents(unused)}: only the grids' Tmax and Tmin are used.")
    rain = [key for file in files if file not in unused for key in _matching(file, _RAIN)]
    if rain and is_hourly:
        warn(f"Left out the rain ({rain[0]}): only the grids' Tmax and Tmin are used.")


def _contents(files: list[Opened]) -> str:
    return some((f"{file.label} ({some(file.dataset.data_vars)})" for file in files), most=4)


def _two_files() -> str:
    naming = argument("variables", {"tmax": "FILE", "tmin": "FILE"})
    return f"a file of daily maxima and one of minima, named with {naming}"
