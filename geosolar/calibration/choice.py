"""The models that a user asks to calibrate."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from geosolar.arguments import argument, command
from geosolar.auto.methods import AUTO
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.models import MODELS, Model, get_model
from geosolar.weather.table import require

DEFAULT_MODELS = ("hs", "bc", AUTO)


@dataclass(frozen=True)
class ModelChoice:
    formulas: list[Model]
    #: Whether `auto` is wanted, and whether that is because the user named it.
    auto: bool
    auto_by_name: bool

    @classmethod
    def of(cls, names: Iterable[str]) -> "ModelChoice":
        """`auto` brings `bc` with it, which it has to beat."""
        listed = names.split(",") if isinstance(names, str) else names
        plain = [name.strip().lower() for name in listed]
        formulas = dict.fromkeys("bc" if name == AUTO else name for name in plain)
        if not formulas:
            raise InputError(f"No model was named. See {command('models')}.")
        auto = AUTO in plain
        return cls(list(map(get_model, formulas)), auto, auto and names is not DEFAULT_MODELS)

    @property
    def coefficients(self) -> list[str]:
        """Their columns, in the order in which an atlas has them."""
        return [name for m in MODELS.values() if m in self.formulas for name in m.columns]

    def check_for_a_map(self, group: str, classic: bool) -> None:
        """Refuse fits that make no map, and object to what the map would leave out."""
        if group == "pooled":
            raise InputError(
                f"{argument('group', group)} gives one set of coefficients, which is no map. Use "
                f"{command('calibrate')}.",
                remedy={},
            )
        if classic and self.auto_by_name:
            warn(f"`{AUTO}` is left out: {argument('classic', True)} maps only the formulas.")

    def require_inputs(self, table: pd.DataFrame) -> None:
        for model in self.formulas:
            require(table, model.inputs, f"The model {model.name}")
