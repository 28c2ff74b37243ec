"""The libraries of the `grids` extra, which are imported only when they are needed."""

from importlib import import_module
from typing import Any

from geosolar.errors import MissingExtraError


def extra(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"Grids need {module.split('.')[0]}, which is not installed. Install geosolar with its "
            'extra: pip install ".[grids]" in its folder.'
        ) from error
