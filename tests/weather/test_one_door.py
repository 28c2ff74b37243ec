"""A table that came from `read`, and was then changed, is read like any other."""

import allow
import layouts
import pandas as pd
import pytest
import synthetic

import geosolar
from geosolar import GeosolarWarning, estimate


@pytest.fixture
def days():
    return geosolar.read(synthetic.station(days=90).drop(columns="sunshine"))


def evenings_in_a_zone(dates):
    return (dates + pd.Timedelta(hours=22)).dt.tz_localize("America/Sao_Paulo")


def periods(dates):
    return dates.dt.to_period("D")


def mornings(dates):
    return dates + pd.to_timedelta(7 + dates.index % 2, "h")


@pytest.mark.parametrize("function", [geosolar.estimate, geosolar.fill])
@pytest.mark.parametrize("with_times", [evenings_in_a_zone, mornings, periods])
def test_a_time_or_a_zone_leaves_each_date_on_its_local_day(days, with_times, function):
    changed = days.assign(date=with_times(days["date"]))
    pd.testing.assert_frame_equal(function(changed), function(days))


def test_a_column_added_later_is_recognised(days):
    added = geosolar.read(days.drop(columns="rain")).assign(chuva=days["rain"])
    assert estimate(added)["rs_est"].equals(estimate(days)["rs_est"])


def test_reading_again_changes_nothing_and_keeps_the_users_own_types(days):
    days = days.assign(plot=pd.Categorical(["07"] * 90), lot="12")
    again = geosolar.read(days)
    pd.testing.assert_frame_equal(again, days)


@allow.days_left_out
def test_a_station_that_moved_is_told(write):
    first, second = layouts.hours("2021-03-20"), layouts.hours("2022-03-20")
    files = [
        write(layouts.inmet(first, latitude="-15,5"), "a.csv"),
        write(layouts.inmet(second, latitude="-16,5"), "b.csv"),
    ]
    with pytest.warns(
        GeosolarWarning, match=r"change at X901 \(111 km, from -15.5, -45 after 2021"
    ):
        table = geosolar.read(files)
    assert table.groupby(table["date"].dt.year)["latitude"].last().tolist() == [-15.5, -16.5]


def test_a_unit_changed_after_reading_is_questioned(days):
    with pytest.warns(GeosolarWarning, match="as from a dead sensor or in kWh"):
        geosolar.read(days.assign(rs=days["rs"] / 3.6))
