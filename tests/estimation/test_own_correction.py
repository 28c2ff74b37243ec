import pytest
import synthetic
from pytest import approx

import geosolar


@pytest.mark.parametrize("gain", [0.88, 1.06])
def test_gaps_are_filled_at_the_stations_own_level(small_atlas, gain):
    truth = synthetic.station(days=1500, seed=50).drop(columns="sunshine")
    truth["rs"] *= gain
    gaps = truth.index % 3 == 1
    table = truth.assign(rs=truth["rs"].mask(gaps))
    result = geosolar.fill(table, atlas=small_atlas, limits=geosolar.Limits(low_gain=0.5))
    assert result["rs"][gaps].mean() == approx(truth["rs"][gaps].mean(), rel=0.01)
