import json

import allow
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import geosolar
from geosolar import bundled
from geosolar.calibration.storage import open_calibration

REGIONS = ["Norte", "Nordeste", "Centro-Oeste", "Sul", "Sudeste"]


@pytest.fixture
def ramos():
    return geosolar.read_calibration(bundled.DATA / "published/ramos2017_stations.csv")


def test_ramos_table_8(ramos):
    columns = ["hs_confidence_default", "hs_confidence", "bc_confidence_default", "bc_confidence"]
    printed = [
        [0.41, 0.42, 0.48, 0.53],
        [0.42, 0.46, 0.42, 0.49],
        [0.43, 0.44, 0.49, 0.51],
        [0.64, 0.64, 0.66, 0.68],
        [0.57, 0.58, 0.66, 0.68],
    ]
    # His r² and d are printed to two decimals, and so is the table.
    assert ramos.groupby("region")[columns].mean().loc[REGIONS].to_numpy() == approx(
        np.array(printed), abs=0.01
    )


def test_ramos_table_10(ramos):
    printed = [
        [0.152, 0.619, 0.026, 1.845],
        [0.173, 0.694, 0.074, 1.489],
        [0.145, 0.635, 0.029, 1.697],
        [0.163, 0.682, 0.044, 1.580],  # A is misprinted as 0.671
        [0.152, 0.702, 0.025, 1.747],
    ]
    means = ramos.groupby("region")[["hs_kt", "bc_a", "bc_b", "bc_c"]].mean().loc[REGIONS]
    assert means.to_numpy() == approx(np.array(printed), abs=0.00051)


def test_mbe_is_estimated_minus_observed(ramos):
    assert ramos["hs_mbe"][0] == approx(18.74 - 18.51)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lat;lon;kt;a;b;c\n-10;-50;0,16;0,7;0,02;1,8", {"hs_kt": 0.16, "bc_a": 0.7, "bc_c": 1.8}),
        (
            "lat,lon,A,B,C,c,RMSE\n-10,-50,.7,.02,1.8,.6,3",
            {"bc_c": 1.8, "bc_confidence": 0.6, "bc_rmse": 3},
        ),
        ("LAT,LON,A,B\n-10,-50,.25,.5", {"ap_a": 0.25, "ap_b": 0.5}),
        ("lat,lon,KT,c\n-10,-50,.17,.6", {"hs_kt": 0.17, "hs_confidence": 0.6}),
        ("lat,lon,Estação do ano,HS_KT\n-10,-50,Fevereiro,.17", {"season": "feb", "hs_kt": 0.17}),
    ],
)
def test_spellings(write, text, expected):
    row = geosolar.read_calibration(write(text)).iloc[0]
    assert {name: row[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon,A,B\n-10,-50,.7,.02", "no bc_c"),
        ("lat,lon,KT\n-10,-50,16", "line 2.*outside 0.01 to 1"),
        ("lat,lon,name\n-10,-50,x", "no coefficients"),
        ("lat,lon,KT,season\n-10,-50,.16,wet", "'wet' is not a season"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(geosolar.InputError, match=message):
        geosolar.read_calibration(write(text))


def test_an_unphysical_curve_becomes_the_nearest_physical_one(write):
    with pytest.warns(geosolar.GeosolarWarning, match="out of bounds at x"):
        table = geosolar.read_calibration(
            write("name,A,B,C\nx,3.03,.01,1.14\ny,.7,.02,2\nz,.7,.02,2")
        )
    a, b, c = table.loc[0, ["bc_a", "bc_b", "bc_c"]]
    dt = np.arange(6, 15)
    assert a <= 1 and a * (1 - np.exp(-b * dt**c)) == approx(
        3.03 * (1 - np.exp(-0.01 * dt**1.14)), abs=0.012
    )


@allow.misprinted_place
def test_martims_misplaced_stations_are_corrected_and_noted():
    known = open_calibration("martim2020-ap")
    places = known.table.groupby("station")["longitude"].first()
    assert (places["A232"], places["A104"], len(known.notes)) == (-55.52, -68.15, 2)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet", ".gpkg"])
def test_round_trip_with_what_was_learned(small_atlas, tmp_path, suffix):
    table = geosolar.read_calibration(small_atlas.path / "calibration.csv")
    geosolar.write_calibration(table, tmp_path / f"t{suffix}")
    again = geosolar.read_calibration(tmp_path / f"t{suffix}")
    columns = ["station", "latitude", "hs_kt", "bc_b", "bc_rmse_withheld", "auto_range"]
    pd.testing.assert_frame_equal(again[columns], table[columns])
    assert json.loads(again.attrs["geosolar"]) == json.loads(table.attrs["geosolar"])
