import numpy as np
import pytest
import synthetic

import geosolar


@pytest.mark.parametrize("elsewhere", [False, True])
def test_fill(network, small_atlas, elsewhere):
    truth = network.drop(columns="sunshine").assign(longitude=network["longitude"] + 70 * elsewhere)
    table = truth.copy()
    table.loc[20:119, "rs"] = np.nan
    table.loc[200:229, "rs"] = 0.0
    table = table.drop(range(300, 310))
    result = geosolar.fill(table, atlas=small_atlas)
    assert result["date"].tolist() == truth["date"].tolist()

    kept = result["source"] == "measured"
    assert list(np.flatnonzero(~kept)) == [*range(20, 120), *range(200, 230), *range(300, 310)]
    assert result["rs"][kept].equals(truth["rs"][kept]) and result["rs_low"][kept].isna().all()
    assert result.loc[210, ["flag", "rs_measured"]].tolist() == ["sensor_dead", 0]
    assert result["source"][305] == "neighbours" and result["source"][50].endswith(
        "+neighbours+own"
    )

    gaps = slice(20, 120)
    alone = geosolar.estimate(network[gaps], atlas=small_atlas, model="bc")["rs_est"]
    assert (result["rs"] - truth["rs"])[gaps].std() < (alone - truth["rs"][gaps]).std()
    assert truth["rs"].between(result["rs_low"], result["rs_high"])[~kept].mean() > 0.8


def test_a_lone_station_is_filled_from_its_own_sunshine():
    truth = synthetic.station(latitude=-17, longitude=30)
    result = geosolar.fill(truth.assign(rs=truth["rs"].where(truth.index % 5 > 0)))
    assert set(result["source"]) == {"measured", "ap+own"}
    assert (result["rs"] - truth["rs"])[::5].abs().mean() < 0.6


def test_corrected_values_are_marked():
    table = synthetic.station(days=1000)
    table.loc[200:599, "rs"] *= 0.75
    result = geosolar.fill(table, correct=True)
    assert result["source"][400] == "corrected" and result["rs"][400] == pytest.approx(
        table["rs"][400] / 0.75, rel=0.04
    )
