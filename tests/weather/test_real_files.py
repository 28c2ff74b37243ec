"""Every real sample. The values were read off the files; hourly ones were summed with awk."""

import allow
import pandas as pd
import pytest
from pytest import approx

from geosolar import InputError, read

PLACE = {"latitude": -31.35, "longitude": -54.01}
KNOWN = {
    "apsim/Ames.met": (
        "2000-01-03",
        {"rs": 1.22, "tmax": -0.384, "tmin": -6.524, "rain": 0.51, "latitude": 42.03},
    ),
    "apsim/Weather*": (
        "1995-01-02",
        {"rs": 25, "tmax": 31.5, "tmin": 21, "rain": 7.4, "longitude": 130},
    ),
    "bdmep_daily/83587*": (
        "1961-01-02",
        {"sunshine": 0.4, "rain": 10.6, "tmax": 23.8, "tmin": 18.8, "rh": 97.5},
    ),
    "bdmep_daily/*82280*": (
        "2024-01-02",
        {"sunshine": 0.6, "rain": 62.6, "tmax": 31.1, "tmin": 25.2},
    ),
    "bdmep_daily/*82795*": (
        "2015-06-01",
        {"sunshine": 1.8, "rain": 1.2, "tmax": 26.6, "tmin": 19.9},
    ),
    "bdmep_daily/*83377*": (
        "1961-09-12",
        {"sunshine": 10.4, "tmax": 32.4, "tmin": 14.2, "altitude": 1161.42},
    ),
    "bdmep_daily/*83781*": ("1991-01-02", {"rain": 2, "tmean": 21.9, "rh": 69.5, "wind": 2.8}),
    "bdmep_daily/*83842*": (
        "2003-02-17",
        {"rain": 64.1, "tmax": 29.7, "tmin": 18, "latitude": -25.4486111},
    ),
    "bdmep_daily/*A607*": ("2012-01-03", {"rain": 52.4, "tmax": 25.1, "tmin": 19.8}),
    "bdmep_hourly/*A701*": ("2022-01-04", {"tmax": 29, "tmin": 20, "rs": 13.7754}),
    "bdmep_old/83004.txt": (
        "1995-01-02",
        {"tmax": 28.9, "tmin": 19.9, "rain": 3.2, "sunshine": 1.3, "rh": 83},
    ),
    "bdmep_old/palmas.txt": (
        "1993-11-26",
        {"tmax": 32.4, "tmin": 21.7, "sunshine": 7.3, "longitude": -48.3},
    ),
    "dssat/EBGO*": ("1987-01-02", {"rs": 0, "tmax": 27.4, "tmin": 18.4, "rain": 6}),
    "dssat/SPFA*": (
        "2014-01-01",
        {"rs": 21.2, "wind": 102.8 / 86.4, "rh": 97.9, "tdew": float("nan")},
    ),
    "dssat/SPPI*": ("2011-01-02", {"rs": 11.4, "rain": 36.4, "tdew": 19.3, "wind": 72 / 86.4}),
    "inmet_portal/BAGE*": ("2024-09-02", {"tmax": 18.9, "tmin": 10.5, "rs": 10.9633}),
    "inmet_portal/generated*": (
        "2024-03-02",
        {"tmax": 34.9, "tmin": 19.9, "sunshine": 9.1, "rain": 4.9},
    ),
    "inmet_yearly/*A001*2022.CSV": ("2022-01-04", {"tmax": 25.3, "tmin": 18.2, "rs": 19.1508}),
    "inmet_yearly/*A001*2023.CSV": ("2023-01-04", {"tmax": 26, "tmin": 17.7, "rs": 19.6419}),
    "inmet_yearly/*A302*": (
        "2020-01-04",
        {"tmax": 31.2, "tmin": 26.4, "rs": 16.9451, "latitude": 0.916877},
    ),
    "inmet_yearly/*A104*": ("2023-01-04", {"tmax": 31.5, "tmin": 22.6, "rs": 18.4246}),
    "inmet_yearly/*C891*": ("2020-01-08", {"tmax": -13.7, "tmin": -16.9, "latitude": -84}),
    "inmet_yearly/*A807*2008.CSV": ("2008-01-04", {"tmax": 27.8, "tmin": 18.4, "rs": 16.387}),
    "inmet_yearly/*A807*2019.CSV": ("2019-01-04", {"tmax": 29.7, "tmin": 20.4, "rs": 14.1723}),
    "inmet_yearly/*A866*": ("2024-01-04", {"tmax": 27.4, "tmin": 20, "rs": 4.8734}),
    "nasa_power/*060d0000W*": (
        "2013-01-01",
        {"rs": 4.78 * 3.6, "tmax": 27.01, "tmin": 23.86, "rain": 11.31},
    ),
    "nasa_power/*078d71E*": (
        "2013-01-02",
        {"rs": 141.61 * 0.0864, "tmean": 7.91, "altitude": 1266.18},
    ),
}
REFUSED = {"bdmep_monthly/*": "monthly", "bdmep_hourly/*A801*": "no complete local day"}


def test_every_sample_is_listed(real):
    listed = [path for pattern in (*KNOWN, *REFUSED) for path in (real / "files").glob(pattern)]
    assert sorted(listed) == sorted((real / "files").glob("*/*"))


@pytest.mark.parametrize("pattern", KNOWN)
@allow.zero_longitude
@allow.impossible_values
def test_values(real, pattern):
    options = PLACE if "portal" in pattern else {}
    if "A701" in pattern:
        options = {"stations": real / "inmet/CatalogoEstacoesAutomaticas.csv"}
    date, expected = KNOWN[pattern]
    row = read(real / "files" / pattern, **options).set_index("date").loc[date]
    assert row[list(expected)].to_dict() == approx(expected, abs=1e-5, nan_ok=True)


@pytest.mark.parametrize(
    ("pattern", "reason"), [*REFUSED.items(), ("inmet_portal/BAGE*", "latitude= and longitude=")]
)
def test_refusals(real, pattern, reason):
    with pytest.raises(InputError, match=reason):
        read(real / "files" / pattern)


@allow.impossible_values
def test_the_zip_agrees_with_the_daily_table(real, inmet):
    shared = pd.merge(read(real / "inmet/2023_minas_gerais.zip"), inmet, on=["station", "date"])
    assert len(shared) > 23_000
    for name in ("tmax", "tmin", "rs"):
        ours, theirs = shared[f"{name}_x"], shared[f"{name}_y"]
        assert (((ours - theirs).abs() <= 0.0051) | (ours.isna() & theirs.isna())).mean() >= 0.995
