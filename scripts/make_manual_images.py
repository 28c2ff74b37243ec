"""Make the pictures of the walk-throughs, by their own commands. Those of QGIS are screenshots."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
NETWORK = "example/simulated_network.csv"


def geosolar(folder: Path, line: str) -> None:
    subprocess.run([sys.executable, "-m", "geosolar", *line.split()], cwd=folder, check=True)


def keep(picture: Path, name: str, width: int | None = None) -> None:
    """With a `width` in pixels, smaller, so that a map fits on a screen."""
    target = ROOT / f"docs/images/{name}.png"
    if width is None:
        shutil.copy(picture, target)
        return
    image = Image.open(picture).convert("RGB")
    image.thumbnail((width, width), Image.Resampling.LANCZOS)
    image.save(target, optimize=True)


if __name__ == "__main__":
    keep(ROOT / "maps/figures/rs_annual.png", "brazil", 640)
    for language, suffix in {"en": "", "pt": "-pt"}.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder, farm = Path(scratch), "example/farm.xlsx --lat -22.7 --lon -47.6"
            geosolar(folder, "example example")
            geosolar(folder, f"check {NETWORK} -o quality --lang {language}")
            geosolar(folder, f"build {NETWORK} --region SP -o sp --lang {language}")
            geosolar(folder, f"estimate {farm} -o rs.xlsx --plot rs.png --lang {language}")
            keep(folder / "quality/figures/SIM15.png", f"quality{suffix}")
            keep(folder / "sp/figures/hs_kt.png", f"state{suffix}", 760)
            keep(folder / "rs.png", f"series{suffix}")
