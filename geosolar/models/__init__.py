"""The empirical models of daily Rs: one declaration each."""

from geosolar.models import temperature
from geosolar.models.days import Days
from geosolar.models.model import MODELS, Coefficient, Model, Space, get_model, register_model

__all__ = [
    "MODELS",
    "Coefficient",
    "Days",
    "Model",
    "Space",
    "get_model",
    "register_model",
    "temperature",
]
