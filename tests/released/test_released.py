"""Atlases that releases wrote still open, and give what they gave then. Never regenerate them."""

import json
import shutil
from pathlib import Path

import allow
import pandas as pd
import pytest
from pytest import approx

import geosolar

ATLASES = sorted(Path(__file__).parent.glob("format*"))


@pytest.mark.parametrize("folder", ATLASES, ids=lambda folder: folder.name)
@allow.no_structure
def test_it_opens_and_gives_the_same(folder, tmp_path):
    then = json.loads((folder / "answers.json").read_text("utf-8"))
    now = geosolar.query_point(latitude=-17.3, longitude=-46.6, atlas=folder)
    assert {name: now[name] for name in then["query"]} == approx(then["query"])
    days = pd.DataFrame(then["estimate"])
    result = geosolar.estimate(
        days.drop(columns=["ra", "rs_est", "rs_low", "rs_high", "model", "flag"]), atlas=folder
    )
    for name in ("rs_est", "rs_low", "rs_high", "model"):
        assert result[name].tolist() == approx(days[name].tolist(), abs=1e-3)
    again = geosolar.make_atlas(
        folder / "calibration.csv", output=tmp_path / "a", resolution=2, figures=False
    )
    assert geosolar.Atlas(folder).layers.keys() <= again.layers.keys()


#: Written by that commit, from `synthetic.network(10, 400)`.
RELEASE = Path(__file__).parent / "06fa48a"
ANSWERS = json.loads((RELEASE / "answers.json").read_text("utf-8"))


def assert_answers(result, name):
    for column, then in ANSWERS[name].items():
        assert result[column].tolist() == approx(then, abs=2e-4), column


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("auto", {}),
        ("hs", {"model": "hs"}),
        ("bc", {"model": "bc"}),
        ("network", {"network": RELEASE / "network.csv"}),
    ],
)
def test_the_released_atlas_gives_the_same_estimates(name, options):
    assert_answers(
        geosolar.estimate(RELEASE / "site.csv", atlas=RELEASE / "atlas", **options), name
    )


def test_the_released_atlas_gives_the_same_query():
    now = geosolar.query_point(latitude=-17.3, longitude=-46.6, atlas=RELEASE / "atlas")
    assert {name: now[name] for name in ANSWERS["query"]} == approx(ANSWERS["query"])


@allow.no_structure
def test_the_released_table_opens_whole(tmp_path):
    table = RELEASE / "table.xlsx"
    assert_answers(geosolar.estimate(RELEASE / "network.csv", coefficients=table)[:8], "table")

    geosolar.write_calibration(geosolar.read_calibration(table), tmp_path / "again.csv")
    pd.testing.assert_frame_equal(
        geosolar.read_calibration(tmp_path / "again.csv").select_dtypes("number"),
        geosolar.read_calibration(table).select_dtypes("number"),
    )
    atlas = geosolar.make_atlas(
        tmp_path / "again.csv", output=tmp_path / "a", resolution=1, figures=False
    )
    # A later kriging may differ a little: far less than the half-width of the interval.
    result, then = geosolar.estimate(RELEASE / "site.csv", atlas=atlas), ANSWERS["auto"]
    assert result["model"].tolist() == then["model"]
    for column in ("rs_est", "rs_low", "rs_high"):
        assert result[column].tolist() == approx(then[column], abs=0.2), column
    assert geosolar.Atlas(RELEASE / "atlas").layers.keys() <= atlas.layers.keys()


def test_a_released_model_file_beside_another_table_is_questioned(tmp_path):
    shutil.copy(RELEASE / "table.model.json", tmp_path)
    shutil.copy(ATLASES[0] / "calibration.csv", tmp_path / "table.csv")
    with pytest.warns(geosolar.GeosolarWarning, match="cannot tell whether it belongs"):
        geosolar.read_calibration(tmp_path / "table.csv")
