"""The empirical models of daily Rs: one declaration each."""

from importlib import import_module

from geosolar.models.days import Days
from geosolar.models.model import MODELS, Coefficient, Model, Space, get_model, register_model

for _family in ("temperature", "sunshine", "calendar"):
    import_module(f"geosolar.models.{_family}")

__all__ = ["MODELS", "Coefficient", "Days", "Model", "Space", "get_model", "register_model"]
