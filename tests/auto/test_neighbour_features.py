"""What the stations around a site say, where the answer is plain."""

import numpy as np
import pandas as pd
from pytest import approx

from geosolar.auto.methods import Input
from geosolar.auto.neighbours import Neighbours, inputs_present
from geosolar.models import Days
from geosolar.spatial.sphere import unit_vectors


def test_halfway_between_two_stations_is_their_mean_in_what_each_reports():
    table = pd.DataFrame(
        {
            "station": list("AABB"),
            "date": pd.to_datetime(["2021-01-01", "2021-01-02"] * 2),
            "latitude": 0.0,
            "longitude": [-1.0, -1.0, 1.0, 1.0],
        }
    )
    days = Days.from_table(table)
    days = days.replace(rs=days.ra * [0.4, np.nan, 0.6, np.nan])
    best = np.array([[clearness, 0.1, 0.1] for clearness in (0.3, 0.2, 0.5, 0.4)])
    around = Neighbours.of(days, best[:, 0], best)

    place = unit_vectors(np.zeros(1), np.zeros(1))[0]
    three_days, no_site = days.day[0] + np.arange(3), np.full((3, 3), np.nan)
    features = around.features(place, three_days, no_site, np.ones(2, dtype=bool))
    column = dict(zip(features.names, features.values.T, strict=True))
    assert column["measured_kriged"] == approx([0.5, np.nan, np.nan], nan_ok=True)
    assert column["residual_kriged"] == approx([0.1, np.nan, np.nan], nan_ok=True)
    assert column["estimated_kriged"] == approx([0.4, 0.3, np.nan], nan_ok=True)
    present = inputs_present(features)
    assert present[Input.NEIGHBOURS].tolist() == [True, False, False]
    assert present[Input.NEARBY].tolist() == [False, True, False]
