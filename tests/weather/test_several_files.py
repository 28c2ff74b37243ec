"""Files that continue or overlap one another."""

import allow
import numpy as np
import pandas as pd
import pytest

import geosolar
from geosolar import GeosolarWarning

PLACE = {"latitude": -19.9, "longitude": -44, "station": "farm"}


@pytest.fixture
def read(tmp_path):
    def as_files(*tables, **options):
        paths = [tmp_path / f"{number}.csv" for number in range(len(tables))]
        for table, path in zip(tables, paths, strict=True):
            table.to_csv(path, index=False)
        return geosolar.read(paths, **(options or PLACE))

    return as_files


@pytest.fixture
def hours():
    """Ten days from 16 to 28 °C, each with 4.8 mm."""
    times = pd.date_range("2023-03-01 01:00", "2023-03-11 00:00", freq="h")
    warmth = (22 + 6 * np.cos((times.hour - 15) / 24 * 2 * np.pi)).to_numpy().round(1)
    return pd.DataFrame({"timestamp": times, "temperature": warmth, "rain (mm)": 0.2})


@pytest.fixture
def days():
    dates = pd.date_range("2023-03-01", periods=10)
    return pd.DataFrame({"date": dates, "tmax": 25.0 + np.arange(10), "tmin": 15.0})


@pytest.mark.parametrize(
    "cuts",
    [
        [(0, 106), (106, 240)],
        [(106, 240), (0, 106)],
        [(0, 110), (60, 240)],
        [(0, 100), (100, 108), (108, 240)],
    ],
    ids=["in order", "reversed", "overlapping", "one of a few hours"],
)
def test_a_loggers_day_in_two_files(read, hours, cuts):
    result = read(*(hours[start:end] for start, end in cuts))
    assert result["date"].dt.day.tolist() == list(range(1, 11))
    assert result[["tmax", "tmin", "rain"]].to_numpy().tolist() == [[28, 16, 4.8]] * 10


def test_each_station_of_a_loggers_files_is_joined(read, hours):
    both = pd.concat([hours.assign(station="A"), hours.assign(station="B", temperature=20.0)])
    early = both["timestamp"] <= "2023-03-05 10:00"
    result = read(both[early], both[~early], skip_bad=False)
    assert result["tmax"].groupby(result["station"]).agg(list).to_dict() == {
        "A": [28] * 10,
        "B": [20] * 10,
    }


@pytest.mark.filterwarnings("ignore:.*running total")
def test_a_running_total_runs_on_into_the_next_file(read, hours):
    shower = np.where(hours["timestamp"].dt.hour == 6, 5.0, 0.0)
    hours["rain (mm)"] = shower.cumsum()
    assert read(hours[:106], hours[106:])["rain"].tolist() == [5.0] * 10


@allow.repeated_dates
def test_loggers_that_disagree_are_not_joined(read, hours):
    warmer = hours.assign(temperature=hours["temperature"] + 3)
    result = read(hours[:106], warmer[48:])
    assert set(zip(result["tmax"], result["tmin"], strict=True)) == {(28, 16), (31, 19)}


def test_a_loggers_file_with_no_day_is_named(read, hours):
    with pytest.warns(GeosolarWarning, match=r"Left out .*1\.csv: no complete day"):
        assert len(read(hours[:96], hours[200:208])) == 4


def test_conflicting_files_are_not_mixed(read, days):
    first = days.copy()
    first.loc[[2, 3], "tmin"] = np.nan
    first.loc[4, ["tmax", "tmin"]] = np.nan
    second = days.assign(tmax=days["tmax"] + 3, tmin=18.0, rain=1.0)
    second.loc[3, "tmax"] = np.nan  # that day has no value in both, but the files disagree
    with pytest.warns(GeosolarWarning, match="did not complete it from the other"):
        result = read(first, second)
    np.testing.assert_array_equal(result["tmin"][1:6], [15, np.nan, np.nan, 18, 15])
    assert result["tmax"][1:6].tolist() == [26, 27, 28, 32, 30]
    assert result["rain"].tolist() == [1] * 10  # a variable that only the second has


@allow.repeated_dates
def test_one_conflict_does_not_keep_the_other_days_apart(read, days):
    second = days.assign(tmax=days["tmax"].mask(days.index == 0, 31))
    result = read(days.assign(tmin=days["tmin"].mask(days.index < 2)), second)
    np.testing.assert_array_equal(result["tmin"][:3], [np.nan, 15, 15])


def test_files_of_different_variables_merge(read, days):
    result = read(days[["date", "tmax"]], days[["date", "tmin"]])
    assert result[["tmax", "tmin"]].equals(days[["tmax", "tmin"]])
