"""The declarations as data, and as the table in the docs."""

import math
from typing import Any

from geosolar.models.model import MODELS


def list_models() -> list[dict[str, Any]]:
    """List the formulas that `model` and `models` can name.

    `auto` is not among them, since it is no formula. For one model in words, with its symbols, use
    `help(geosolar.models.get_model("hs"))`.

    Returns
    -------
    models : list of dict
        For each model:

        - `name`, `title` and `reference`.
        - `family`: `temperature`, `rain`, `sunshine` or `calendar`.
        - `equation`: of Rs in MJ m⁻² d⁻¹.
        - `inputs`: the columns of the daily table that it needs.
        - `coefficients`: each one's `name`, bounds `low` and `high`, and published `default`; None
          where it has none.
        - `undefined`: the days on which it gives no value, or None.

    Examples
    --------
    >>> import geosolar
    >>> first = geosolar.list_models()[0]
    >>> first["name"], first["equation"], first["inputs"]
    ('hs', 'KT·Ra·√ΔT', ['tmax', 'tmin'])
    """
    return [
        {
            "name": model.name,
            "title": model.title,
            "family": model.family,
            "equation": model.equation,
            "inputs": list(model.inputs),
            "coefficients": [
                {
                    "name": c.name,
                    "low": c.low if math.isfinite(c.low) else None,
                    "high": c.high if math.isfinite(c.high) else None,
                    "default": model.defaults[i] if model.defaults else None,
                }
                for i, c in enumerate(model.coefficients)
            ],
            "undefined": model.undefined or None,
            "reference": model.reference,
        }
        for model in MODELS.values()
    ]


def described(coefficients: list[dict[str, Any]]) -> str:
    """Such as `kt = 0.16 (0.01 to 1)`."""
    parts = []
    for c in coefficients:
        default = "" if c["default"] is None else f" = {c['default']:g}"
        parts.append(
            c["name"]
            + default
            + ("" if None in (c["low"], c["high"]) else f" ({c['low']:g} to {c['high']:g})")
        )
    return ", ".join(parts) or "none"


def markdown() -> str:
    lines = [
        "| Name | Model | Rs | Inputs | Coefficients, defaults and bounds | Undefined |",
        "|---" * 6 + "|",
    ]
    for m in list_models():
        cells = [
            f"`{m['name']}`",
            f"{m['title']}; {m['reference']}",
            m["equation"],
            ", ".join(m["inputs"]),
        ]
        lines.append(
            f"| {' | '.join([*cells, described(m['coefficients']), m['undefined'] or ''])} |"
        )
    return "\n".join(lines)
