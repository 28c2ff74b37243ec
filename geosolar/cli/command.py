"""What makes a function a command, and its help page.

The page is plain text, with a word for each value and the options in groups.
Typer's own page shows Python's types beside arguments, and breaks an example across lines.
"""

import dataclasses
import inspect
from collections.abc import Callable
from copy import copy
from functools import wraps
from typing import Any

from typer.core import TyperCommand, TyperGroup

from geosolar.cli import console

_EXAMPLE = "Example: "
_GENERAL = "General"
#: Where groups stand on a page. Any other has rank 0, and keeps its place in the command.
_RANKS = {"Output": -3, "Place": -2, "One day": -1, "Reading": 1, "Quality control": 2, _GENERAL: 3}


#: The key, in a context's `meta`, of the command's words in the order that they were typed.
AS_TYPED = "geosolar.as_typed"


class CommandWithHelp(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[AS_TYPED] = list(args)
        rest = list(super().parse_args(ctx, args))
        self._refuse_repeats(ctx)
        return rest

    def _refuse_repeats(self, ctx: Any) -> None:
        """The parser would keep only the last value of an option that takes one."""
        collecting = copy(self)
        collecting.params = [copy(each) for each in self.params]
        single = [
            each
            for each in collecting.params
            if each.param_type_name == "option" and not each.multiple
        ]
        for option in single:
            option.multiple = True
        typed, _, _ = collecting.make_parser(ctx).parse_args(list(ctx.meta[AS_TYPED]))

        for option in single:
            values = list(dict.fromkeys(typed.get(option.name or "") or ()))
            if len(values) < 2:
                continue
            if option.secondary_opts:
                ctx.fail(f"{option.opts[0]} and {option.secondary_opts[0]} conflict. Give one.")
            ctx.fail(
                f"{option.opts[0]} is given more than once, as {' and '.join(values)}, and takes "
                "one value. Give it once."
            )

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        pieces = [
            _spelled(argument) if argument.required else f"[{_spelled(argument)}]"
            for argument in self._parameters(ctx, "argument")
        ]
        needed = [option for option in self._parameters(ctx, "option") if option.required]
        pieces += [f"{option.opts[-1]} {option.metavar}" for option in needed]
        return [*pieces, "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        self.format_usage(ctx, formatter)
        _write_description(formatter, self.help)
        rows = [(_spelled(each), _explained(each)) for each in self._parameters(ctx, "argument")]
        _write_groups(formatter, {"Arguments": rows} | _grouped(self._parameters(ctx, "option")))

    def _parameters(self, ctx: Any, kind: str) -> list[Any]:
        return [each for each in self.get_params(ctx) if each.param_type_name == kind]


class ProgramWithHelp(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        formatter.write_usage(ctx.command_path, "COMMAND [OPTIONS]")
        _write_description(formatter, self.help)

        commands: dict[str, Any] = dict(self.commands)
        groups: dict[str, list[tuple[str, str]]] = {}
        for name, command in commands.items():
            summary = command.help.splitlines()[0]
            groups.setdefault(command.rich_help_panel, []).append((name, summary))
        _write_groups(formatter, groups | _grouped(self.get_params(ctx)))


def _write_description(formatter: Any, docstring: str | None) -> None:
    """An example stays on one line, so that it can be copied."""
    for paragraph in inspect.cleandoc(docstring or "").split("\n\n"):
        formatter.write_paragraph()
        if paragraph.startswith(_EXAMPLE):
            formatter.write(paragraph + "\n")
        else:
            formatter.write_text(paragraph)


def _write_groups(formatter: Any, groups: dict[str, list[tuple[str, str]]]) -> None:
    for title, rows in groups.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows, col_max=24)


def _grouped(options: list[Any]) -> dict[str, list[tuple[str, str]]]:
    """Each option's spelling and explanation, under its group."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for option in options:
        if option.hidden:
            continue
        title = getattr(option, "rich_help_panel", None) or _GENERAL
        groups.setdefault(title, []).append((_spelled(option), _explained(option)))
    return {title: groups[title] for title in sorted(groups, key=lambda t: _RANKS.get(t, 0))}


def _spelled(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar) + ("" if parameter.nargs == 1 else "...")
    flags = ", ".join(sorted(parameter.opts, key=len))
    if parameter.is_flag:
        return " / ".join([flags, *parameter.secondary_opts])
    return f"{flags} {parameter.metavar}"


def _explained(parameter: Any) -> str:
    """The help, and the default: in the words of `show_default`, if there are any."""
    if parameter.required:
        return f"{parameter.help} Required."
    default = parameter.show_default
    if not isinstance(default, str):
        default = parameter.default
    if default is None or default is False:
        return str(parameter.help)
    return f"{parameter.help} Default: {'yes' if default is True else default}."


def command(run: Callable[..., None]) -> Callable[..., None]:
    """Spread a command's dataclasses into options, and report as every command does."""
    own = inspect.signature(run).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(run)
    def spread(**given: Any) -> None:
        with console.reporting(given["quiet"]):
            for name, group in groups.items():
                given[name] = group(**{field: given.pop(field) for field in members[name]})
            run(**given)

    flat = [p for name, p in own.items() if name not in groups]
    flat += [p for fields in members.values() for p in fields.values()]
    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in flat]
    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {p.name: p.annotation for p in flat}
    return spread
