"""Made-up files of the kinds that people have. `expected.csv` gives the right values, and why."""

import csv
import shlex
import warnings
from pathlib import Path

import pytest
from pytest import approx

from geosolar import GeosolarWarning, InputError, read

EXPECTED = [
    case | {"path": folder / case["file"]}
    for folder in (Path(__file__).parent / "cases", Path(__file__).parent / "cases2")
    for case in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines())
]


def options_of(case):
    """A case's flags, as `read` takes them."""
    parts = shlex.split(case["options"] or "")
    options = {}
    for flag, text in zip(parts[::2], parts[1::2], strict=True):
        if flag in ("--lat", "--lon"):
            options["latitude" if flag == "--lat" else "longitude"] = float(text)
        elif flag == "--columns":
            options["columns"] = dict(pair.split("=") for pair in text.split(","))
        else:
            options[flag[2:].replace("-", "_")] = text
    return options


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']}-{case['column']}")
def test_case(case):
    path, column, value = case["path"], case["column"], case["value"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GeosolarWarning)
        if case["outcome"] == "refuse":
            with pytest.raises(InputError, match=f"(?i){value}"):
                read(path, **options_of(case))
            return
        table = read(path, **options_of(case))

    rows = table[table["date"] == case["date"]] if case["date"] else table
    assert len(rows)
    if not value:
        assert column not in rows or rows[column].isna().all()
    elif column == "station":
        assert value in list(rows[column])
    else:
        assert approx(float(value), abs=0.011) in list(rows[column])
