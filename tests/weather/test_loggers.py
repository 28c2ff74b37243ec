"""Tables with several readings a day. Values are made up, and worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from geosolar import GeosolarWarning, InputError, read

T, RAIN, SUN = "Temperature (°C)", "Rain (mm)", "Solar radiation (W/m2)"
#: Tmax, Tmin, rain and Rs of each day of `readings`.
DAY = [30, 20, 4.8, 21.6]


def readings(minutes=60, first="2021-03-13 00:00"):
    """Two days: 30 °C and 500 W/m² from 06:00 to 18:00, else 20 °C; 0.2 mm of rain an hour."""
    times = pd.date_range(first, periods=2 * 1440 // minutes, freq=f"{minutes}min")
    lit = (times.hour >= 6) & (times.hour < 18)
    columns = {T: 20.0 + 10 * lit, RAIN: 0.2 * minutes / 60, SUN: 500.0 * lit}
    return pd.DataFrame(columns, index=times.rename("timestamp"))


def values(table):
    return table[["tmax", "tmin", "rain", "rs"]].to_numpy()


@pytest.mark.parametrize("minutes", [1, 10, 15, 60, 180])
def test_any_step(write, minutes):
    assert values(read(write(readings(minutes).to_csv()))) == approx(np.array([DAY, DAY]))


@pytest.mark.parametrize(
    "clock",
    [
        {"Date": "%m/%d/%Y", "Time": "%I:%M %p"},
        {"Data": "%d/%m/%Y", "Horário": "%Hh%M"},
        {"Data": "%d/%m/%Y", "Hora": "%H%M"},
        {"Data/Hora": "%d/%m/%Y %H:%M:%S"},
        {"Date Time, GMT-03:00": "%m/%d/%y %I:%M:%S %p"},
        {"time": "%Y-%m-%dT%H:%M-03:00"},
        {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"},
        {"year": "%Y", "doy": "%j", "hhmm": "%H%M"},
    ],
    ids=lambda clock: " ".join(clock),
)
def test_ways_to_write_the_time(write, clock):
    rows = readings(30)
    rows = rows.assign(**{name: rows.index.strftime(form) for name, form in clock.items()})
    table = read(write(rows[[*clock, T, RAIN, SUN]][::-1].to_csv(index=False)))
    assert table["date"].dt.day.tolist() == [13, 14]
    assert values(table) == approx(np.array([DAY, DAY]))


def test_columns_of_time_may_be_named(write):
    rows = readings()
    rows = rows.assign(quando=rows.index.date, relogio=rows.index.time)
    table = read(write(rows.to_csv(index=False)), columns={"date": "quando", "hour": "relogio"})
    assert values(table) == approx(np.array([DAY, DAY]))


def test_a_frame_and_a_workbook(tmp_path):
    rows = readings()
    cells = rows.assign(Date=rows.index.date, Time=rows.index.time)
    cells.to_excel(tmp_path / "two.xlsx", index=False)
    rows.to_excel(tmp_path / "one.xlsx")
    for source in (rows, tmp_path / "one.xlsx", tmp_path / "two.xlsx"):
        assert values(read(source)) == approx(np.array([DAY, DAY]))


def test_midnight_closes_the_day_where_the_table_shows_it(write):
    rows = readings(first="2021-03-13 01:00")
    rows.loc["2021-03-14 00:00", RAIN] = 10.2
    text = rows.to_csv()
    with_24 = text.replace("14 00:00", "13 24:00").replace("15 00:00", "14 24:00")
    for spelled in (text, with_24):
        assert read(write(spelled))["rain"].tolist() == approx([14.8, 4.8])


@pytest.mark.parametrize(
    ("hours", "day"),
    [
        ([1, 2], [30, 20, np.nan, 21.6]),
        ([1, 2, 3], [np.nan, np.nan, np.nan, 21.6]),
        ([12], [30, 20, np.nan, np.nan]),
    ],
)
@pytest.mark.parametrize("place", [{}, {"latitude": -10, "longitude": -45}])
def test_an_incomplete_day_is_missing(hours, day, place):
    rows = readings(10)
    rows = rows[(rows.index.day == 14) | ~rows.index.hour.isin(hours)]
    assert values(read(rows, **place)) == approx(np.array([day, DAY]), nan_ok=True)


def test_a_step_that_changes():
    rows = pd.concat([readings(10), readings(30, first="2021-03-15")])
    assert values(read(rows))[[0, 1, 3]] == approx(np.array([DAY] * 3))


def test_lost_records_are_no_longer_step():
    rows = readings(10)
    kept = (rows.index.day == 14) | np.isin(np.arange(len(rows)) % 5, [0, 2, 4])
    assert read(rows[kept])["date"].dt.day.tolist() == [14]


def test_stations_are_kept_apart():
    rows = pd.concat([readings().assign(station="A"), readings().assign(station="B", **{T: 9})])
    assert read(rows.sort_index())["tmax"].tolist() == [30, 30, 9, 9]
    with pytest.raises(InputError, match="tells stations apart"):
        read(rows.drop(columns="station"))


def test_utc_needs_a_longitude():
    rows = readings().shift(3, freq="h").tz_localize("UTC")
    assert values(read(rows, latitude=-10, longitude=-45)) == approx(np.array([DAY, DAY]))
    with pytest.raises(InputError, match="longitude="):
        read(rows)


@pytest.mark.parametrize("restarts", [True, False])
def test_a_running_total_of_rain(restarts):
    rows = readings()
    fell = pd.Series(0.0, rows.index)
    fell.iloc[[5, 9, 30]] = 4, 2, 3
    rows[RAIN] = fell.groupby(rows.index.day).cumsum() if restarts else fell.cumsum()
    with pytest.warns(GeosolarWarning, match="running total"):
        assert read(rows)["rain"].tolist() == [6, 3]


def test_a_rate_of_rain_is_no_amount():
    with pytest.warns(GeosolarWarning, match="mm/h"):
        assert "rain" not in read(readings(10).rename(columns={RAIN: "Rain (mm/h)"}))


def test_radiation_of_no_unit_is_asked_for():
    rows = readings(30).rename(columns={SUN: "rs"})
    with pytest.raises(InputError, match="rs_unit="):
        read(rows)
    assert read(rows, rs_unit="kJ")["rs"].tolist() == approx([12, 12])


def test_three_spot_readings_make_no_extremes():
    rows = readings()[[T]]
    with pytest.raises(InputError, match="over 3 hours apart"):
        read(rows[rows.index.hour.isin([9, 15, 21])])


def test_tables_of_days_with_an_hour_stay_days(write):
    once = "date,hour,tmax,tmin\n2021-03-13,09:00,30,20\n2021-03-14,09:10,31,21\n"
    twice = "date,hour,tmax,tmin\n2021-03-13,0,30,\n2021-03-13,12,,20\n"
    for text in (once, twice, once.replace("hour", "Time")):
        assert read(write(text)).loc[0, ["tmax", "tmin"]].tolist() == [30, 20]


PLACE = {"latitude": -10, "longitude": -45}


def sunny(minutes, days=8, late=0):
    """From 1 March, an arch of 900 W/m² from 06:00 to 18:00, on a clock `late` hours ahead."""
    times = pd.date_range("2021-03-01", periods=days * 1440 // minutes, freq=f"{minutes}min")
    middle = times.hour + (times.minute + minutes / 2) / 60 - late
    light = 900 * np.maximum(np.sin(np.pi * (middle.to_numpy() - 6) / 12), 0)
    return pd.DataFrame({T: 25.0, SUN: light}, index=times.rename("timestamp"))


@pytest.mark.parametrize("minutes", [10, 60, 180])
@pytest.mark.parametrize("late", [-1, 0, 2])
def test_any_legal_time_is_no_fault(minutes, late):
    assert read(sunny(minutes, late=late), **PLACE)["hourly_flag"].isna().all()


@pytest.mark.parametrize("minutes", [10, 60])
def test_a_logger_s_faulty_hours_are_flagged(minutes):
    rows = sunny(minutes)
    rows.loc["2021-03-01 01:00":"2021-03-01 01:59", SUN] = 400
    rows.loc["2021-03-02 12:00":"2021-03-02 12:59", SUN] = 0
    rows.loc["2021-03-03 05:00", T] = 85
    flags = read(rows, **PLACE)["hourly_flag"].dropna().to_dict()
    assert flags == {0: "impossible_hour", 1: "zero_at_noon"}  # the 85 °C costs no radiation


def test_a_logger_s_wrong_clock_is_flagged():
    assert set(read(sunny(30, late=3), **PLACE)["hourly_flag"]) == {"clock_off"}

    slipped = pd.concat([sunny(30, days=31), sunny(30, late=1).shift(31, freq="D")])
    assert read(slipped, **PLACE)["hourly_flag"].eq("clock_off").tolist() == [0] * 31 + [1] * 8
