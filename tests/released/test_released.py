"""Atlases that releases wrote still open, and give what they gave then. Never regenerate them."""

import json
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
