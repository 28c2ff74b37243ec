"""Calibrate INMET's network into data/, and map it into maps/. Needs GEOSOLAR_DATA."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def geosolar(*arguments: object) -> None:
    subprocess.run(
        [sys.executable, "-m", "geosolar", *map(str, arguments), "--overwrite"], check=True
    )


if __name__ == "__main__":
    if not os.environ.get("GEOSOLAR_DATA"):
        sys.exit("Set GEOSOLAR_DATA to the folder of real data; see docs/data-sources.md.")
    inmet = Path(os.environ["GEOSOLAR_DATA"]) / "inmet"
    weather = inmet / "daily_2020_2024.parquet", "--stations", inmet / "stations.csv"
    geosolar("calibrate", *weather, "-o", ROOT / "data/inmet_2020_2024.csv")
    geosolar("map", "-o", ROOT / "maps")
