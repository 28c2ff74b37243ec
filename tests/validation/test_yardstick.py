"""The script that rebuilds the yardstick, against the copy that was made without it."""

import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest

SCRIPT = runpy.run_path(Path(__file__).parents[2] / "scripts/make_yardstick.py")


def days_of(table):
    return table.assign(date=pd.to_datetime(table["date"])).set_index(["station", "date"])


def test_the_rule_gives_the_scored_days(real):
    daily = pd.read_parquet(real / "inmet/daily_2020_2024.parquet")
    ours = SCRIPT["scored_days"](daily, pd.read_csv(real / "inmet/stations.csv"))
    theirs = pd.read_parquet(real / "inmet/scored_days.parquet")
    assert days_of(ours).index.sort_values().equals(days_of(theirs).index.sort_values())


@pytest.mark.filterwarnings("ignore::geosolar.GeosolarWarning")
def test_an_archive_gives_the_daily_table(real, tmp_path):
    shutil.copy(real / "inmet/2023_minas_gerais.zip", tmp_path / "2023.zip")
    SCRIPT["main"](tmp_path, tmp_path / "out")
    ours = days_of(pd.read_parquet(tmp_path / "out/inmet/daily_2020_2024.parquet"))
    theirs = days_of(pd.read_parquet(real / "inmet/daily_2020_2024.parquet"))

    # The last day of a year ends in the next year's archive.
    ours = ours[ours.index.get_level_values("date") < "2023-12-31"]
    theirs = theirs.reindex(ours.index)
    assert len(ours) > 20_000 and list(ours) == list(theirs)
    for name in ("tmax", "tmin", "rs", "rain"):
        same = ((ours[name] - theirs[name]).abs() < 0.011) | (
            ours[name].isna() & theirs[name].isna()
        )
        assert same.mean() > 0.997
    with pytest.raises(SystemExit, match="already exists"):
        SCRIPT["main"](tmp_path, tmp_path / "out")
