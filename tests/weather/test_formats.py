"""Each reader on a small file of its layout, whole and damaged."""

import io
import zipfile
from contextlib import suppress

import allow
import layouts
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import geosolar
from geosolar import GeosolarWarning, InputError, read


@pytest.mark.parametrize("name", layouts.DAILY)
def test_daily_formats_are_recognised_by_content(write, name):
    place = {"latitude": -15.5, "longitude": -45} if name == "portal" else {}
    table = read(write(layouts.DAILY[name], "download.txt"), **place)
    assert list(table["date"].astype(str)) == ["2021-03-02", "2021-03-03"]
    assert table[["tmax", "tmin"]].to_numpy() == approx(
        np.array([[31, 18.5], [29.5, np.nan]]), nan_ok=True
    )
    assert table.loc[0, ["latitude", "longitude"]].tolist() == [-15.5, -45]
    extras = {
        "bdmep": {"station": "08001", "sunshine": 0.8, "rain_utc": 12},
        "bdmep_old": {"name": "VILA NOVA", "rain": 4},
    }
    extras |= {
        "power": {"rs": 18},
        "dssat": {"rs": 18, "wind": 1},
        "apsim": {"rs": 18},
        "portal": {"rain_utc": 12},
    }
    assert {key: table[key][0] for key in extras[name]} == extras[name]


@pytest.mark.parametrize("dialect", [2018, 2019, 2020])
def test_inmet_dialects(write, dialect):
    table = read(write(layouts.inmet(dialect=dialect))).set_index("date")
    day = table.loc["2021-03-21"]
    assert day[["station", "name", "region", "latitude"]].tolist() == [
        "X901",
        "VILA NOVA",
        "CO",
        -15.5,
    ]
    assert day[["tmax", "tmin", "rs", "rain"]].tolist() == approx([43, 10, 19.2, 4.8])
    # The last local day lacks its last four hours, which are dark.
    assert table.loc["2021-03-22", ["tmax", "rain", "rs"]].tolist() == approx(
        [np.nan, np.nan, 19.2], nan_ok=True
    )


def test_nasa_power_keeps_its_unit_under_a_title_and_asks_for_it_without_a_header(write):
    assert read(write("My notes\n\n" + layouts.DAILY["power"]))["rs"][0] == 18
    bare = write(layouts.DAILY["power"].split("-END HEADER-\n")[1])
    with pytest.raises(InputError, match="rs_unit="):
        read(bare)
    assert read(bare, rs_unit="kWh")["rs"][0] == 18


def test_the_local_day_ends_at_03_utc(write):
    hours = layouts.hours()
    hours.loc[["2021-03-21 03:00", "2021-03-21 04:00"], "rain"] = 10.2, 20.2
    assert read(write(layouts.inmet(hours)))["rain"][:2].tolist() == approx([14.8, 24.8])


def test_negative_readings_at_night_take_nothing_from_the_day(write):
    hours = layouts.hours().fillna({"rs": -3.5})
    assert read(write(layouts.inmet(hours)))["rs"][1] == approx(19.2)


def test_an_incomplete_day_is_missing_not_low(write):
    hours = layouts.hours()
    hours.loc["2021-03-20 10:00", "rs"] = np.nan  # dawn: under 2% of Ra
    hours.loc["2021-03-21 15:00"] = np.nan
    table = read(write(layouts.inmet(hours)))
    assert table.loc[1, ["rs", "rain", "tmax"]].tolist() == approx(
        [np.nan, np.nan, 43], nan_ok=True
    )
    assert table["rs"][0] == approx(19.0)


def test_days_join_across_years_and_take_the_latest_place(write):
    hours = layouts.hours("2021-12-30", days=4)
    files = [
        write(layouts.inmet(hours["2022":], name="NEW", latitude="-15,6"), "a.csv"),
        write(layouts.inmet(hours[:"2021"]), "b.csv"),
    ]
    table = read(files).set_index("date")
    assert table.loc["2021-12-31", ["rain", "tmax"]].tolist() == approx([4.8, 43])
    assert set(table["name"]) == {"NEW"} and set(table["latitude"]) == {-15.6}


def test_hourly_flags(write):
    hours = layouts.hours(days=9)
    assert read(write(layouts.inmet(hours)))["hourly_flag"].isna().all()
    late = hours.assign(rs=hours["rs"].shift(1).fillna(0))
    assert set(read(write(layouts.inmet(late)))["hourly_flag"]) == {"clock_off"}
    hours.loc[["2021-03-20 05:00", "2021-03-21 15:00"], "rs"] = 900, 0
    assert list(read(write(layouts.inmet(hours)))["hourly_flag"][:2]) == [
        "impossible_hour",
        "zero_at_noon",
    ]


def test_overlapping_files_merge_and_conflicts_are_reported(write):
    first = write("station,date,tmax,tmin\nA,2020-01-13,30,\nA,2020-01-14,31,20", "a.csv")
    second = write("station,date,tmax,tmin\nA,2020-01-13,30,19\nA,2020-01-14,35,20", "b.csv")
    with pytest.warns(
        GeosolarWarning, match=r"1 station-days.*A on 2020-01-14, tmax: 31 in .*a\.csv, 35 in"
    ):
        assert read([first, second])[["tmax", "tmin"]].to_numpy().tolist() == [[30, 19], [31, 20]]


@allow.paired_stations
def test_pairing(write):
    text = "station,date,lat,lon,rs,sunshine\nS,2020-01-13,-15,-47,,8\nNEAR,2020-01-13,-15.05,-47,21,\nFAR,2020-01-13,-15.5,-47,9,"
    assert read(write(text), pair_within=100, only=["S"]).loc[0, ["rs", "rs_station"]].tolist() == [
        21,
        "NEAR",
    ]
    with pytest.raises(InputError, match=r"nearest 5\.6 km"):
        read(write(text), pair_within=5)


def _binary_samples():
    table = pd.DataFrame(
        {
            "date": pd.date_range("2020-01-13", periods=3),
            "tmax": 30.0,
            "latitude": -15.0,
            "longitude": -47.0,
            "KT": 0.16,
        }
    )
    workbook, archive = io.BytesIO(), io.BytesIO()
    table.to_excel(workbook, index=False)
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("a.csv", layouts.inmet())
    return [
        workbook.getvalue(),
        table.to_parquet(),
        archive.getvalue(),
        table.to_csv(index=False).encode(),
    ]


SAMPLES = [layouts.inmet(), *(text.encode() for text in layouts.DAILY.values()), *_binary_samples()]
DAMAGE = st.binary(max_size=3) | st.sampled_from(
    [b";", b",", b'"', b"\n", b"-", b"9999", b"@", b"e99", b"="]
)


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.integers(0, len(SAMPLES) - 1),
    st.lists(st.tuples(st.floats(0, 1), DAMAGE), max_size=4),
    st.floats(0, 2),
)
@allow.notes_left_out
@allow.impossible_values
@allow.column_left_out
@pytest.mark.slow
def test_damaged_files_give_our_own_error(write, sample, edits, kept):
    data = bytearray(SAMPLES[sample])
    for where, junk in edits:
        at = int(where * len(data))
        data[at : at + 1] = junk
    path = write(bytes(data[: int(kept * len(data))]))
    for reader in (read, geosolar.read_calibration):
        with suppress(InputError):
            assert len(reader(path))
