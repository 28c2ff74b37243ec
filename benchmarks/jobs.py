"""Whole commands beside the last release, with the same command line and dependencies.

    python benchmarks/jobs.py [national_map] [national_build] [state_build] [table] [cubes] [query]
                              [fine]

With no argument it runs them all. It needs git.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from common import chosen_parts, data, show
from cubes import on_land, partly_at_sea
from growth import points
from measure import of_process

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "0201acd"


class Versions:
    """The release, unpacked in `folder`, and the present code."""

    def __init__(self, folder: Path):
        self.folder, self.rows = folder, []
        source = folder / "release.zip"
        subprocess.run(["git", "archive", "-o", source, RELEASE], cwd=ROOT, check=True)
        shutil.unpack_archive(source, folder / "release")
        for code in (folder / "release", ROOT):
            compileall.compile_dir(code / "geosolar", quiet=1)

    def time(self, job: str, *arguments: object, repeats: int = 1) -> None:
        """Each version takes the best of `repeats`, which alternate."""
        command = [sys.executable, "-m", "geosolar", *arguments, "--overwrite"]
        paths = {"release": str(self.folder / "release"), "now": str(ROOT)}
        costs = {version: [] for version in paths}
        for _ in range(repeats):
            for version, path in paths.items():
                where = self.folder / f"output of {version}"
                where.mkdir(exist_ok=True)
                environment = os.environ | {"PYTHONPATH": path}
                costs[version].append(of_process(command, cwd=where, env=environment))

        release, now = (min(runs, key=lambda cost: cost.seconds) for runs in costs.values())
        self.rows.append(
            {"job": job, "release s": round(release.seconds, 1), "now s": round(now.seconds, 1)}
            | {"times as long": round(now.seconds / release.seconds, 2)}
            | {"release MB": round(release.megabytes), "now MB": round(now.megabytes)}
        )
        print(self.rows[-1], file=sys.stderr)


def national_map(versions: Versions) -> None:
    versions.time("`map` of Brazil", "map", "-o", "atlas", repeats=2)


def national_build(versions: Versions) -> None:
    inmet = data().resolve() / "inmet"
    weather = inmet / "daily_2020_2024.parquet", "--stations", inmet / "stations.csv"
    versions.time("`build` of Brazil", "build", *weather, "--region", "brazil", "-o", "atlas")


def state_build(versions: Versions) -> None:
    archive = data().resolve() / "inmet/2023_minas_gerais.zip"
    arguments = "build", archive, "--region", "MG", "-o", "atlas"
    versions.time("`build` of Minas Gerais", *arguments, repeats=2)


def table(versions: Versions) -> None:
    inmet = data().resolve() / "inmet"
    weather = inmet / "daily_2020_2024.parquet", "--stations", inmet / "stations.csv"
    versions.time("`estimate` of the national table", "estimate", *weather, "-o", "rs.parquet")


def cubes(versions: Versions) -> None:
    for where, write in {"partly at sea": partly_at_sea, "on land": on_land}.items():
        cube = write(versions.folder)
        for model in ("bc", "auto"):
            options = "--model", model, "--memory", "600MB", "-o", "rs.nc"
            versions.time(f"Cube {where}, `{model}`", "estimate", cube, *options)


def query(versions: Versions) -> None:
    table = versions.folder / "points.parquet"
    points(500_000).to_parquet(table)
    versions.time("`query` of 500,000 points", "query", table, "-o", "values.parquet", repeats=2)


def fine(versions: Versions) -> None:
    versions.time("`map` of Brazil at 0.01°", "map", "--resolution", 0.01, "-o", "atlas")


if __name__ == "__main__":
    parts = chosen_parts(national_map, national_build, state_build, table, cubes, query, fine)
    with tempfile.TemporaryDirectory() as scratch:
        versions = Versions(Path(scratch))
        for part in parts:
            part(versions)
    show("Beside the last release", pd.DataFrame(versions.rows).set_index("job"))
