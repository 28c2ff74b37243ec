"""Columns and tables that look like daily weather and are not, and the other way round."""

import pandas as pd
import pytest
from pytest import approx

from geosolar import GeosolarWarning, InputError, estimate, read


def days(header, row):
    return f"Data;{header}\n" + "".join(f"2021-03-{day};{row}\n" for day in (13, 14, 15))


@pytest.mark.parametrize(
    "header",
    ["Chuva (0.01 in)", "Rain (1/100 in)", "Chuva (mm/10 dias)", "pr (mm/s)", "Rain (mm h-1)"],
)
def test_rain_on_another_scale_is_left_out(write, header):
    with pytest.warns(GeosolarWarning, match="is left out"):
        assert "rain" not in read(write(days(f"Tmax;{header}", "30;2")))


@pytest.mark.parametrize("header", ["Rs (10 kJ/m2)", "Rs (0.01 MJ/m2)", "Rs (MJ/m2/h)"])
def test_radiation_on_another_scale_is_refused(write, header):
    with pytest.raises(InputError, match="Convert"):
        read(write(days(header, "20")))


@pytest.mark.parametrize(
    "header",
    ["Insolação (n/N)", "Insolação (possível)", "Rad (potencial)", "Chuva (acumulada no mês)"],
)
def test_a_derived_quantity_is_not_the_measured_one(write, header):
    assert list(read(write(days(f"Tmax;{header}", "30;12")))) == ["station", "date", "tmax", header]


@pytest.mark.parametrize(
    ("unit", "value", "total"),
    [("MJ/m2/h", 2, 24), ("kJ m-2 s-1", 0.5, 21.6), ("Ly/day", 1200, 600 * 0.041868)],
)
def test_half_hourly_rates_of_radiation_are_not_summed(write, unit, value, total):
    times = pd.date_range("2021-03-13", periods=48, freq="30min")
    rows = "".join(f"{time},{value if 6 <= time.hour < 18 else 0}\n" for time in times)
    assert read(write(f"Date,Rs ({unit})\n{rows}"))["rs"].tolist() == approx([total], abs=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "Data;DT;Tmax\n13/03/2021;12,5;30\n",
        "Data;Time;Tmax\n13/03/2021;09:00;30\n",
        "Year;Month;Day;Time;Tmax\n2021;3;13;09:00;30\n",
        "Ano;Mes;Dia;mm;DD;Tmax\n2021;3;13;5;18;30\n",
        "Date (local time);Tmax\n2021-03-13;30\n",
        "Data (12 UTC);Tmax\n2021-03-13;30\n",
        "time;Tmax\n2021-03-13;30\n",
    ],
)
def test_an_abbreviation_does_not_displace_the_date(write, text):
    table = read(write(text))
    assert (table["date"][0], table["tmax"][0]) == (pd.Timestamp("2021-03-13"), 30)


@pytest.mark.parametrize(
    ("header", "row", "column", "value"),
    [
        ("shortwave_radiation_sum", "20", "rs", 20),
        ("rain_sum (mm);precipitation_sum (mm)", "2;3", "rain", 3),
        ("Chuva (9h às 9h)", "3", "rain", 3),
        ("Precip (water equivalent)", "3", "rain", 3),
        ("Tmin (lida às 9h da manhã)", "18", "tmin", 18),
        ("Tmax (máxima)", "30", "tmax", 30),
        ("UR (0-100%)", "70", "rh", 70),
        ("Rs (direta + difusa)", "20", "rs", 20),
        ("dew_point_2m_mean", "15", "tdew", 15),
        ("Sol Rad (Ly/day)", "500", "rs", 20.934),
        ("Max Rel Hum (%)", "90", "rhmax", 90),
        ("Umidade (relativa)", "70", "rh", 70),
        ("temperatura_abrigo_150cm_maxima", "30", "tmax", 30),
        ("mean_wind_speed-m_per_s", "2", "wind", 2),
        ("indicativo;nombre;tmax", "9999X;Pueblo;30", "station", "9999X"),
    ],
)
def test_names_and_remarks(write, header, row, column, value):
    assert read(write(days(header, row)))[column][0] == approx(value)


def test_a_dataframe_may_hold_one_day_a_month():
    dates = pd.to_datetime(["2021-01-15", "2021-02-15", "2021-03-15"])
    frame = pd.DataFrame({"date": dates, "tmax": 30.0, "tmin": 18.0})
    with pytest.warns(GeosolarWarning, match="looks monthly"):
        result = estimate(frame, latitude=-19, longitude=-47)
    assert result["rs_est"].notna().tolist() == [True] * 3


def test_swapped_extremes_are_pointed_out(write):
    with pytest.warns(GeosolarWarning, match="Tmin is above Tmax on most days"):
        read(write(days("Tmax;Tmin", "18;30")))


def test_weatherlinks_upper_names_may_be_indented_with_spaces(write):
    text = "        Temp\tHi\tLow\nDate\tTime\tOut\tTemp\tTemp\n"
    for time in pd.date_range("2021-03-13 01:00", periods=24, freq="h"):
        text += f"{time:%d/%m/%y\t%H:%M}\t20\t21\t19\n"
    assert read(write(text)).loc[0, ["tmax", "tmin"]].tolist() == [21, 19]


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Rad (6h-18h)", "rs"),
        ("UR (média 9h, 15h, 21h)", "rh"),
        ("Chuva (manhã)", "rain"),
        ("Sunshine (time)", "sunshine"),
    ],
)
def test_a_remark_on_when_a_whole_day_was_measured_keeps_the_column(header, column):
    table = pd.DataFrame({"date": ["2021-03-12"], "tmax": [30.0], header: [9.5]})
    assert read(table)[column].tolist() == [9.5]
