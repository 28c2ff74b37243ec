"""The file of the words in headers, with those that a user adds."""

import os
import tomllib
from pathlib import Path
from typing import Any

from geosolar.errors import InputError
from geosolar.files.text import decode, words

#: The environment variable that names the user's file.
VARIABLE = "GEOSOLAR_WORDS"
SHIPPED = Path(__file__).with_name("words.toml")

Tables = dict[str, dict[str, Any]]


def users_text() -> tuple[str, str]:
    """The path of the user's file and what it holds; both empty if there is none."""
    path = os.environ.get(VARIABLE, "").strip('" ')
    if not path:
        return "", ""
    try:
        return path, decode(Path(path).expanduser().read_bytes(), path)
    except OSError as error:
        raise _fault(path, f"cannot be read ({error.strerror})") from error


def tables_with(path: str, text: str) -> Tables:
    """The shipped tables, with the words in the `text` of the user's file at `path`."""
    tables = tomllib.loads(SHIPPED.read_text(encoding="utf-8"))
    try:
        added = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _fault(path, f"is not TOML: {error}") from error
    for title, table in added.items():
        if title not in tables or not isinstance(table, dict):
            known = ", ".join(f"[{name}]" for name in tables)
            raise _fault(path, f"{title!r} is not one of the tables {known}")
        for key, value in table.items():
            if title == "codes":
                _check_code(path, key, value, list(tables["names"]))
                tables[title][key] = value
            else:
                _check_words(path, title, key, value, tables[title])
                tables[title][key] += map(words, value)
    return tables


def _check_words(path: str, title: str, key: str, value: Any, shipped: dict[str, Any]) -> None:
    lists = [name for name in shipped if isinstance(shipped[name], list)]
    if key not in lists:
        raise _fault(path, f"[{title}] has no list {key!r}, only {', '.join(lists)}")
    if not isinstance(value, list) or not all(isinstance(w, str) and words(w) for w in value):
        raise _fault(
            path,
            f"[{title}] {key} = {value!r} is not a list of words in Latin letters, such as "
            '["one", "two"]',
        )


def _check_code(path: str, header: str, code: Any, columns: list[str]) -> None:
    kinds: dict[str, Any] = {"column": str, "unit": str, "height": int | float}
    is_table = isinstance(code, dict) and "column" in code
    if not is_table or not all(isinstance(code[key], kinds.get(key, ())) for key in code):
        form = '{ column = "wind", unit = "km/h", height = 10 }'
        raise _fault(path, f"[codes] {header} = {code!r} is not of the form {form}")
    if code["column"] not in columns:
        raise _fault(path, f"[codes] {header}: {code['column']!r} is none of {', '.join(columns)}")


def _fault(path: str, problem: str) -> InputError:
    return InputError(f"{path}: {problem}. Correct this file of words, or unset {VARIABLE}.")
