"""Arguments and commands in messages, spelled as their reader types them.

A Python caller reads `date_order='dmy'` where the command line says `--date-order dmy`. No message
outside `geosolar.cli` spells a flag itself.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

#: The flags that are not simply their argument's name with hyphens.
_FLAGS = {
    "latitude": "--lat",
    "longitude": "--lon",
    "models": "--model",
    "groups": "--group",
    "formats": "--format",
    "covariates": "--covariate",
    "range_km": "--range",
    "variables": "--columns",
    "output": "-o",
}
#: The functions that are not named as their command is.
_FUNCTIONS = {"map": "make_atlas", "models": "list_models"}

#: The inputs of an estimate. Before the name of a reading option, each aims it at that input.
SITE, NETWORK, SATELLITE = "site", "network", "satellite"
ROLES = (SITE, NETWORK, SATELLITE)

_on_command_line = False
#: The input that is being read, and the options that can be aimed at it.
_aim: ContextVar[tuple[str | None, Collection[str]]] = ContextVar("aim", default=(None, ()))


@contextmanager
def spelled_as_flags() -> Iterator[None]:
    """Within this block, messages are for a user of the command line."""
    global _on_command_line
    before, _on_command_line = _on_command_line, True
    try:
        yield
    finally:
        _on_command_line = before


@contextmanager
def aiming_at(role: str, names: Collection[str]) -> Iterator[None]:
    """Within this block, and threads that it starts, `argument` aims the `names` at one input.

    >>> with aiming_at(NETWORK, ["sheet"]):
    ...     argument("sheet"), argument("atlas")
    ('network_sheet=', 'atlas=')
    """
    before = _aim.set((role, names))
    try:
        yield
    finally:
        _aim.reset(before)


def either(python: str, command_line: str) -> str:
    """One of two wordings, where the two ways in differ by more than a name."""
    return command_line if _on_command_line else python


def argument(name: str, value: object = None) -> str:
    """An argument of a public function, with its `value` if one is given.

    >>> argument("date_order", "dmy"), argument("overwrite", True), argument("latitude")
    ("date_order='dmy'", 'overwrite=True', 'latitude=')
    >>> with spelled_as_flags():
    ...     argument("date_order", "dmy"), argument("overwrite", True), argument("latitude")
    ('--date-order dmy', '--overwrite', '--lat')
    """
    return aimed(None, keyword(name), value)


def keyword(name: str) -> str:
    """The keyword that reaches the input being read, such as `network_sheet` for `sheet`."""
    role, names = _aim.get()
    return aimed_keyword(role if name in names else None, name)


def aimed_keyword(role: str | None, name: str) -> str:
    """The keyword of a reading option for one input, as a remedy has it."""
    return name if role is None else f"{role}_{name}"


def aimed(role: str | None, name: str, value: object = None) -> str:
    """A reading option for one input. Without a `role`, it is for the command's main input.

    >>> aimed(NETWORK, "rs_unit", "kWh"), aimed(None, "trust", "rain")
    ("network_rs_unit='kWh'", "trust='rain'")
    >>> with spelled_as_flags():
    ...     aimed(SATELLITE, "latitude", -20.5)
    '--satellite-lat -20.5'
    """
    name = aimed_keyword(role, name)
    if not _on_command_line:
        return f"{name}={'' if value is None else _as_python(value)}"
    flag = _flag(name)
    if value is None or value is True:
        return flag
    if value is False:
        return "--no-" + flag.removeprefix("--")
    typed = _as_typed(value)
    return f"{flag} {quoted(typed) if isinstance(value, str | dict) else typed}"


def quoted(text: object) -> str:
    """A value or a path as it must be typed. Double quotes serve in cmd, PowerShell and bash alike.

    >>> print(quoted("atlas"), quoted("my atlas"))
    atlas "my atlas"
    """
    return str(text) if re.fullmatch(r"[\w.,=:/\\+-]+", str(text)) else f'"{text}"'


def command(name: str) -> str:
    """A command, or the function that does its job.

    >>> command("check"), command("map")
    ('`geosolar.check`', '`geosolar.make_atlas`')
    """
    return either(f"`geosolar.{_FUNCTIONS.get(name, name)}`", f"`geosolar {name}`")


def _flag(name: str) -> str:
    role, _, rest = name.partition("_")
    if role in ROLES and rest:
        return f"--{role}-{_flag(rest).removeprefix('--')}"
    return _FLAGS.get(name, "--" + name.replace("_", "-"))


def _as_python(value: object) -> str:
    if isinstance(value, float):
        return f"{value:g}"
    return repr(value) if isinstance(value, str | list | tuple | dict) else str(value)


def _as_typed(value: object) -> str:
    if isinstance(value, dict):
        return ",".join(f"{key}={_as_typed(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ",".join(map(_as_typed, value))
    return f"{value:g}" if isinstance(value, float) else str(value)
