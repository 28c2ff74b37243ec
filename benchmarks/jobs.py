"""Whole commands beside the first release, each installed by pip, with the same command line.

    python benchmarks/jobs.py [national_map] [national_build] [state_build] [cubes] [query] [fine]

With no argument it runs them all, which takes 40 minutes on two cores; half of that is the
release's `fine`. It needs git, and a network for pip.
"""

import os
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
RELEASE = "06fa48a"


class Versions:
    """The release and the present code in `folder`, sharing one set of dependencies."""

    def __init__(self, folder: Path):
        self.folder, self.rows = folder, []
        subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
        self._python = folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
        self._install(f"{ROOT}[grids]")

        source = folder / "release.tar.gz"
        archive = ["git", "archive", "--prefix=geosolar/", "-o", source, RELEASE]
        subprocess.run(archive, cwd=ROOT, check=True)
        self._install("--no-deps", "--target", folder / "release", source)

    def _install(self, *arguments: object) -> None:
        pip = [self._python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*pip, *arguments], check=True)

    def time(self, job: str, *arguments: object, repeats: int = 1) -> None:
        """Each version takes the best of `repeats`, which alternate."""
        command = [self._python, "-m", "geosolar", *arguments, "--overwrite"]
        paths = {"release": str(self.folder / "release"), "now": ""}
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
            | {"times faster": round(release.seconds / now.seconds, 2)}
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
    parts = chosen_parts(national_map, national_build, state_build, cubes, query, fine)
    with tempfile.TemporaryDirectory() as scratch:
        versions = Versions(Path(scratch))
        for part in parts:
            part(versions)
    show("Beside the first release", pd.DataFrame(versions.rows).set_index("job"))
