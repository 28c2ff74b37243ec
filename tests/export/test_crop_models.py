import re

import allow
import numpy as np
import pandas as pd
import pytest
import synthetic
from pytest import approx

import geosolar
from geosolar import InputError, write_weather


@pytest.fixture
def result():
    table = synthetic.station("A001", days=800).assign(name="São João")
    # Monthly means of 20 °C, but 26 in every January.
    mean = np.where(table["date"].dt.month == 1, 26, 20)
    dt = (table["tmax"] - table["tmin"]).round()
    return geosolar.estimate(table.assign(tmax=mean + dt / 2, tmin=mean - dt / 2))


def as_dssat_reads(header, line):
    """A field runs from two past the previous heading's end to its own heading's end."""
    headings = list(re.finditer(r"[A-Z]+", header))
    starts = [0, *(heading.end() + 1 for heading in headings)]
    return {h[0]: line[start : h.end()].strip() for h, start in zip(headings, starts, strict=False)}


@allow.unused_sunshine
def test_dssat_columns(result, tmp_path):
    result.loc[0, ["rain", "tmin", "rs_est"]] = 123.44, -10.25, 9.96
    lines = write_weather(result, tmp_path / "FARM2103.WTH")[0].read_text("ascii").splitlines()
    assert lines[0] == "*WEATHER DATA : Sao Joao"
    site = as_dssat_reads(*lines[3:5])
    assert site.pop("INSI") == "A001"
    assert list(map(float, site.values())) == approx([-17, -47, 600, 20.5, 6, -99, -99], abs=0.25)
    assert as_dssat_reads(*lines[5:7]) == {
        "DATE": "21001",
        "SRAD": "10.0",
        "TMAX": f"{result['tmax'][0]:.1f}",
        "TMIN": "-10.2",
        "RAIN": "123.4",
    }


@pytest.mark.parametrize("years", [0, 40])
@pytest.mark.parametrize("name", ["a.WTH", "a.met"])
@allow.unused_sunshine
def test_round_trip(result, tmp_path, name, years):
    result["date"] = pd.date_range(f"{2021 + years}-01-01", periods=len(result))
    [path] = write_weather(result, tmp_path / name)
    back = geosolar.read(path)
    assert back["date"].tolist() == result["date"].tolist()
    assert back.loc[0, ["station", "latitude", "longitude"]].tolist() == ["A001", -17, -47]
    assert back[["rs", "tmax", "tmin", "rain"]].to_numpy() == approx(
        result[["rs_est", "tmax", "tmin", "rain"]].to_numpy(), abs=0.051
    )
    text = path.read_text()
    assert (
        ("tav = 20.50 (oC)\namp = 6.00 (oC)" in text)
        if name == "a.met"
        else text[0] == "*$"[years > 0]
    )


@allow.unused_sunshine
def test_the_days_at_fault_are_named_and_nothing_is_written(result, tmp_path):
    result.loc[20, "rain"] = np.nan
    with pytest.raises(
        InputError, match="no row on 2021-01-04 to 2021-01-06; no usable rain on 2021-01-21"
    ):
        write_weather(result.drop([3, 4, 5]), tmp_path / "a.WTH")
    with pytest.raises(InputError, match="without rain"):
        write_weather(result.drop(columns="rain"), tmp_path / "a.met")
    assert not list(tmp_path.iterdir())


@allow.unused_sunshine
def test_part_of_a_year_gives_no_tav(result, tmp_path):
    with pytest.warns(geosolar.GeosolarWarning, match="twelve months"):
        assert "tav" not in write_weather(result[:100], tmp_path / "a.met")[0].read_text()


def test_fill_writes_a_file_for_each_station(cli, network):
    network[:1000].assign(rs=network["rs"].where(network.index != 5)).to_csv("in.csv", index=False)
    assert "{station}" in cli("fill", "in.csv", "-o", "a.WTH", code=1).stderr
    cli("fill", "in.csv", "-o", "{station}.WTH")
    back = geosolar.read("000.WTH")["rs"]
    assert (
        back.drop(5).tolist() == approx(network["rs"][:500].drop(5).tolist(), abs=0.051)
        and back[5] > 0
    )
