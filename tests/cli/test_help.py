"""Every command's help, as it looks on a screen of 80 columns."""

import re

import pytest
import typer
from typer.testing import CliRunner

from geosolar.cli import make_app

APP = make_app()
COMMANDS = typer.main.get_command(APP).commands


def page_of(*words, code=0):
    result = CliRunner().invoke(APP, words, prog_name="geosolar", env={"COLUMNS": "80"})
    assert result.exit_code == code
    return result.output


@pytest.mark.parametrize("name", COMMANDS)
def test_a_page_is_in_words_and_fits_the_screen(name):
    page = page_of(name, "--help")
    assert not re.search(r"[<>{}]|\b(None|TEXT|PATH|INTEGER|FLOAT|True|False)\b", page)

    examples = re.findall("^Example: .*", page, re.M)
    assert examples and all(line.startswith(f"Example: geosolar {name}") for line in examples)
    assert max(len(line) for line in page.splitlines() if line not in examples) <= 80

    for parameter in COMMANDS[name].params:
        if parameter.hidden:  # an aimed option, whose rule the page gives
            assert re.match("--(site|network|satellite)-", parameter.opts[0])
            assert "A prefix aims any of them at one input" in " ".join(page.split())
            continue
        assert parameter.help
        if not getattr(parameter, "is_flag", False):
            assert re.fullmatch("[A-Z][A-Z,=-]+", parameter.metavar)
        if parameter.param_type_name == "option":
            assert parameter.rich_help_panel
            for flag in (*parameter.opts, *parameter.secondary_opts):
                assert re.search(rf"^  (\S+(,| /) )?{flag}\b", page, re.M)


def test_defaults_and_needs_are_said():
    page = " ".join(page_of("map", "--help").split())
    assert page.startswith("Usage: geosolar map [TABLE] -o FOLDER [OPTIONS]")
    assert "Folder to write. Required." in page
    assert "Default: EPSG:4326." in page and "Default: around the stations." in page


def test_the_first_page_lists_every_command():
    page = page_of("--help")
    assert all(re.search(f"^  {name} ", page, re.M) for name in COMMANDS)
    assert page.strip() in CliRunner().invoke(APP, [], prog_name="geosolar").output


def test_a_missing_argument_is_named_in_words():
    said = page_of("calibrate", code=2)
    assert "calibrate FILE... [OPTIONS]" in said and "Missing argument 'FILE'" in said
