"""A straight drift through a coefficient that levels off at its bound overshoots the bound."""

import allow
import numpy as np
import pandas as pd
import rasterio
import synthetic
from pytest import approx

import geosolar
from geosolar.models import MODELS, Coefficient, Model


@allow.no_structure
def test_a_map_stays_within_the_bounds(tmp_path):
    table = synthetic.plane_table(step=1).drop(columns="KT")
    table["altitude"] = np.random.default_rng(0).uniform(0, 4000, len(table))
    table["ap_a"] = np.where(table["altitude"] > 3000, 0.4, 0)
    table["ap_b"] = 0.5
    atlas = geosolar.make_atlas(
        table, output=tmp_path / "atlas", region=synthetic.BOX, resolution=0.5, figures=False
    )
    with rasterio.open(atlas.path / "ap_a.tif") as raster:
        assert raster.read(1, masked=True).min() == 0


@allow.fits_with_a_note
@allow.part_of_the_year
def test_a_withheld_station_is_scored_within_the_bounds(monkeypatch):
    share = Coefficient("k", 0.3, 0, 0.45)
    model = Model("share", "Share", "k·Ra", (), (share,), lambda days, k: k * days.ra, linear=True)
    monkeypatch.setitem(MODELS, "share", model)
    table = synthetic.network(count=30, days=90)
    table["altitude"] = table["station"].astype(int) % 3 * 1500.0
    table.loc[table["altitude"] == 3000, "rs"] *= 0.5
    limits = geosolar.Limits(low_gain=0, high_gain=2, min_clearness=0)
    result = geosolar.calibrate(table, models=["share"], limits=limits, trust="rs")

    lowland = table[table["altitude"] == 0]
    ra = geosolar.physics.extraterrestrial(lowland["latitude"], lowland["date"].dt.day_of_year)
    on_the_bound = pd.Series(0.45 * ra - lowland["rs"]).groupby(lowland["station"]).mean()
    scored = result.set_index("station")["share_mbe_withheld"][on_the_bound.index]
    assert scored.tolist() == approx(on_the_bound.tolist(), abs=0.002)
