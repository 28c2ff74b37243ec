"""Where the data and the atlas that ship with geosolar live."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries data/ and maps/ inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

DATA = _ROOT / "data"
ATLAS = _ROOT / "maps"
BLENDS = DATA / "blends.json"
MORNING = DATA / "morning.json"
WORLD = DATA / "world.model.json"
CALIBRATION = DATA / "inmet_2020_2024.csv"
EXAMPLE = DATA / "example"
