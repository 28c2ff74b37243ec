"""What makes a function a command. A dataclass among its parameters becomes flags."""

import dataclasses
import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from geosolar.cli import console


def command(run: Callable[..., None]) -> Callable[..., None]:
    """Spread a command's dataclasses into options, and report as every command does."""
    own = inspect.signature(run).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(run)
    def spread(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in members[name]})
        with console.reporting(given["common"].quiet):
            run(**given)

    flat = [p for name, p in own.items() if name not in groups]
    flat += [p for fields in members.values() for p in fields.values()]
    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in flat]
    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {p.name: p.annotation for p in flat}
    return spread
