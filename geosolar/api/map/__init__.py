"""`make_atlas` and `build`."""

from geosolar.api.map.from_table import make_atlas
from geosolar.api.map.from_weather import build

__all__ = ["build", "make_atlas"]
