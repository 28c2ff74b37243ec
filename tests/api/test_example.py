"""The simulated network: its faults are found, and its map can be held against the truth."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from pytest import approx

import geosolar
from geosolar import bundled
from geosolar.cli.example import NEXT_COMMANDS

SCRIPT = Path(__file__).parents[2] / "scripts/make_example.py"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return geosolar.example(tmp_path_factory.mktemp("example"))


def band(path):
    with rasterio.open(path) as raster:
        return raster.read(1, masked=True).filled(np.nan)


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


def test_it_is_small_and_named_as_simulated(folder):
    assert sum(file.stat().st_size for file in bundled.EXAMPLE.rglob("*.*")) < 400_000
    network = pd.read_csv(folder / "simulated_network.csv")
    assert network["station"].str.startswith("SIM").all()
    assert network["name"].str.startswith("Simulated").all()
    assert list(pd.read_excel(folder / "farm.xlsx")) == [
        "Data",
        "Tmáx (°C)",
        "Tmín (°C)",
        "Chuva (mm)",
    ]


def test_the_weather_is_like_sao_paulos(folder):
    """The state has some 1,200 to 1,600 mm of rain a year, mostly in summer."""
    network = pd.read_csv(folder / "simulated_network.csv", parse_dates=["date"])
    rain = network.groupby(network["date"].dt.month)["rain"].mean()
    assert 1200 < 365 * network["rain"].mean() < 1600
    assert rain[[12, 1, 2]].mean() > 3 * rain[[6, 7, 8]].mean()

    changes = network.pivot(index="date", columns="station", values="rs").diff().corr()
    assert changes.loc["SIM01", "SIM02"] > changes.loc["SIM01", "SIM30"] + 0.1


def test_check_finds_the_planted_faults_and_no_others(folder):
    days = geosolar.check(folder / "simulated_network.csv").days
    found = days[~days["usable"]].groupby(["station", "flag"], observed=True)["date"]
    planted = pd.read_csv(folder / "truth/faults.csv", parse_dates=["first", "last"])
    planted = planted.set_index(["station", "fault"])
    assert set(found.groups) == set(planted.index)

    readme = (folder / "README.txt").read_text("utf-8")
    for key, dates in found:
        first, last = planted.loc[key]
        assert abs(dates.min() - first).days <= 1 and dates.max() == last
        assert readme.count(f"{key[0]}  {first:%Y-%m-%d}") == 2


def test_a_folder_of_the_users_is_spared(tmp_path):
    (tmp_path / "farm.xlsx").write_text("mine")
    with pytest.raises(geosolar.OutputError, match="did not write"):
        geosolar.example(tmp_path, overwrite=True)


@pytest.mark.slow
def test_the_suggested_commands_come_near_the_truth(cli, monkeypatch):
    printed = cli("example", "example").stdout
    monkeypatch.chdir("example")
    for line in NEXT_COMMANDS:
        assert line in printed and line in Path("README.txt").read_text("utf-8")
        words = line.split()[1:]
        said = cli(*words, *["--no-figures"] * (words[0] in ("check", "map"))).stderr
        warnings = [line[:22] for line in said.splitlines() if line.startswith("Warning")]
        assert warnings == ["Warning: Left out 305 "] * (words[0] == "calibrate")

    with rasterio.open("truth/bc_a.tif") as truth, rasterio.open("atlas/bc_a.tif") as mapped:
        assert (truth.crs, truth.transform) == (mapped.crs, mapped.transform)
        assert np.array_equal(truth.read_masks(1), mapped.read_masks(1))

    def error_of(a, b, c):
        return rms(a * (1 - np.exp(-b * 10**c)) - band("truth/clearness_10.tif"))

    cli("calibrate", "simulated_network.csv", "--model", "bc", "--group", "pooled", "-o", "one.csv")
    pooled = pd.read_csv("one.csv").loc[0, ["bc_a", "bc_b", "bc_c"]]
    assert error_of(*(band(f"truth/bc_{name}.tif") for name in "abc")) < 1e-6
    assert error_of(*(band(f"atlas/bc_{name}.tif") for name in "abc")) < 0.6 * error_of(*pooled)

    # Rs was scattered about the model by some 2.3 MJ/m²/day, of which rain explains a little.
    farm, true_rs = pd.read_excel("farm_rs.xlsx"), pd.read_csv("truth/farm_rs.csv")["rs"]
    assert rms(farm["rs_est"] - true_rs) < 2.5
    assert true_rs.between(farm["rs_low"], farm["rs_high"]).mean() == approx(0.9, abs=0.05)


@pytest.mark.slow
def test_the_script_makes_what_is_bundled(tmp_path):
    runpy.run_path(str(SCRIPT))["main"](tmp_path)
    made = {file.relative_to(tmp_path) for file in tmp_path.rglob("*.*")}
    shipped = {file.relative_to(bundled.EXAMPLE) for file in bundled.EXAMPLE.rglob("*.*")}
    assert made == shipped - {Path("README.txt")}

    readers = {".parquet": pd.read_parquet, ".csv": pd.read_csv}
    readers[".tif"] = lambda path: pd.DataFrame(band(path))
    for name in made:
        read = readers[name.suffix]
        pd.testing.assert_frame_equal(
            read(tmp_path / name), read(bundled.EXAMPLE / name), check_dtype=False
        )
