"""Made-up files of the kinds that people have. `expected.csv` gives the right values, and why."""

import csv
import warnings
from pathlib import Path

import pytest
from pytest import approx

from geosolar import GeosolarWarning, InputError, read

CASES = Path(__file__).parent / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']}-{case['column']}")
def test_case(case):
    path, column, value = CASES / case["file"], case["column"], case["value"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GeosolarWarning)
        if case["outcome"] == "refuse":
            with pytest.raises(InputError, match=f"(?i){value}"):
                read(path)
            return
        table = read(path)

    rows = table[table["date"] == case["date"]] if case["date"] else table
    assert len(rows)
    if not value:
        assert column not in rows or rows[column].isna().all()
    elif column == "station":
        assert value in list(rows[column])
    else:
        assert approx(float(value), abs=0.011) in list(rows[column])
