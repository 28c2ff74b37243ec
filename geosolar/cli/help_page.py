"""A command's help: plain text, with a word for each value and the options in groups.

Typer's own page shows Python's types beside arguments, and breaks an example across lines.
"""

import inspect
from typing import Any

from typer.core import TyperCommand, TyperGroup

EXAMPLE = "Example: "
_GENERAL = "General"


class CommandWithHelp(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        parameters: list[Any] = self.get_params(ctx)
        arguments = [each for each in parameters if each.param_type_name == "argument"]
        options = [each for each in parameters if each.param_type_name == "option"]

        usage = [each.metavar if each.required else f"[{each.metavar}]" for each in arguments]
        usage += [f"{each.opts[-1]} {each.metavar}" for each in options if each.required]
        formatter.write_usage(ctx.command_path, " ".join([*usage, "[OPTIONS]"]))
        _write_description(formatter, self.help)

        rows = [(each.metavar, _explained(each)) for each in arguments]
        _write_groups(formatter, {"Arguments": rows} | _grouped(options))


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
        if paragraph.startswith(EXAMPLE):
            formatter.write(paragraph + "\n")
        else:
            formatter.write_text(paragraph)


def _write_groups(formatter: Any, groups: dict[str, list[tuple[str, str]]]) -> None:
    for title, rows in groups.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows, col_max=24)


def _grouped(options: list[Any]) -> dict[str, list[tuple[str, str]]]:
    """Each option's spelling and explanation, under its group. The general ones come last."""
    groups: dict[str, list[tuple[str, str]]] = {}
    for option in options:
        title = getattr(option, "rich_help_panel", None) or _GENERAL
        groups.setdefault(title, []).append((_spelled(option), _explained(option)))
    groups[_GENERAL] = groups.pop(_GENERAL, [])
    return groups


def _spelled(option: Any) -> str:
    flags = ", ".join(sorted(option.opts, key=len))
    if option.is_flag:
        return " / ".join([flags, *option.secondary_opts])
    return f"{flags} {option.metavar}"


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
