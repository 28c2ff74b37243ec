"""Daily solar radiation where nobody measured it.

Each name is imported on first use, so that a command loads only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from geosolar.api.balance import balance as balance
    from geosolar.api.calibrate import calibrate as calibrate
    from geosolar.api.calibrate import validate as validate
    from geosolar.api.check import check as check
    from geosolar.api.compare import compare as compare
    from geosolar.api.estimate import estimate as estimate
    from geosolar.api.estimate import estimate_day as estimate_day
    from geosolar.api.fill import fill as fill
    from geosolar.api.grid import estimate_grid as estimate_grid
    from geosolar.api.map import build as build
    from geosolar.api.map import make_atlas as make_atlas
    from geosolar.api.query import query as query
    from geosolar.api.summarize import summarize as summarize
    from geosolar.atlas.query import query_point as query_point
    from geosolar.atlas.store import Atlas as Atlas
    from geosolar.calibration.table import read_calibration as read_calibration
    from geosolar.calibration.table import write_calibration as write_calibration
    from geosolar.errors import GeosolarError as GeosolarError
    from geosolar.errors import GeosolarWarning as GeosolarWarning
    from geosolar.errors import InputError as InputError
    from geosolar.errors import OutsideAtlasError as OutsideAtlasError
    from geosolar.export.crop_models import write_weather as write_weather
    from geosolar.models.listing import list_models as list_models
    from geosolar.weather.download import download as download
    from geosolar.weather.limits import Limits as Limits
    from geosolar.weather.reading import read as read

_MODULES = {
    "atlas.query": "query_point",
    "atlas.store": "Atlas",
    "calibration.table": "read_calibration write_calibration",
    "errors": "GeosolarError GeosolarWarning InputError OutsideAtlasError",
    "api.balance": "balance",
    "api.compare": "compare",
    "models.listing": "list_models",
    "api.calibrate": "calibrate validate",
    "api.check": "check",
    "api.estimate": "estimate estimate_day",
    "api.fill": "fill",
    "api.map": "build make_atlas",
    "api.summarize": "summarize",
    "export.crop_models": "write_weather",
    "api.grid": "estimate_grid",
    "api.query": "query",
    "weather.download": "download",
    "weather.limits": "Limits",
    "weather.reading": "read",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("physics", "models"):
        return import_module(f"geosolar.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'geosolar' has no attribute {name!r}")
    return getattr(import_module(f"geosolar.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "models", "physics"]
