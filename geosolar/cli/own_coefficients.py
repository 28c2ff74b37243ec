"""The options that give coefficients without an atlas."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from geosolar.cli.options import option, typed
from geosolar.errors import InputError


@dataclass
class Own:
    """Coefficients from elsewhere than an atlas."""

    coefficients: Annotated[
        str | None,
        option(
            panel="Without an atlas",
            metavar="VALUES",
            help="Your own: kt=0.17, or a=0.7,b=0.02,c=1.8.",
        ),
    ] = None
    defaults: Annotated[
        bool, option("--defaults", panel="Without an atlas", help="The model's published ones.")
    ] = False
    table: Annotated[
        Path | None,
        option(panel="Without an atlas", metavar="FILE", help="Those of a calibration table."),
    ] = None

    def file(self) -> Path | None:
        """The table, unless it is the name of a published one."""
        return self.table if self.table and self.table.exists() else None

    def chosen(self) -> Any:
        if sum(map(bool, (self.coefficients, self.defaults, self.table))) > 1:
            raise InputError("Give only one of --coefficients, --defaults and --table.")
        if not self.coefficients:
            return "default" if self.defaults else self.table
        if "=" not in self.coefficients:
            return [typed(part, "--coefficients") for part in self.coefficients.split(",")]
        pairs = (
            part.partition("=") for part in re.split(r"[,;]\s*(?=[A-Za-z])", self.coefficients)
        )
        return {name.strip(): typed(value, "--coefficients") for name, _, value in pairs}
