"""The JSON file beside a calibration table, which holds what was learned from all its stations.

Every format opens, and is handed on as the present one.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from geosolar.errors import InputError

FORMAT = 2
SUFFIX = ".model.json"

#: Format 1 knew a network's features only by their position.
_FORMAT_1_FEATURES = {
    "site": """
        has_yesterday yesterday_tmin_change yesterday_tmax_change
        has_tomorrow tomorrow_tmin_change tomorrow_tmax_change
        record_length site_range_anomaly day_range_anomaly log_range range
        log_mapped_range mapped_season days_in_month
        month_range_anomaly week_range_anomaly month_range_spread
        tmin tmin_month_anomaly tmax_week_anomaly ra season_cos season_sin latitude longitude
        has_rain log_rain rain_trace month_log_rain yesterday_log_rain tomorrow_log_rain
        has_rh rh rh_month_anomaly yesterday_rh_change tomorrow_rh_change
        has_rhmax rhmax has_rhmin rhmin rhmin_month_anomaly has_tdew tmin_above_tdew
    """,
    "neighbours": """
        site_estimate site_lower_width site_upper_width has_site
        measured_kriged measured_explained measured_scatter measured_nearest measured_closeness
        residual_kriged residual_explained residual_scatter residual_nearest residual_closeness
    """,
}


def load(path: Path) -> dict[str, Any]:
    try:
        text = path.read_text(encoding="utf-8")
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: missing or damaged ({error}). Copy it again.") from error
    return parse(text, path)


def parse(text: str, name: object) -> dict[str, Any]:
    """The contents in the present format. Messages call the text `name`."""
    try:
        stored = dict(json.loads(text))
        version = int(stored["format"])
        if version == 1:
            stored = _from_format_1(stored)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{name}: missing or damaged ({error}). Copy it again.") from error
    if version > FORMAT:
        raise InputError(f"{name}: written by a newer geosolar (format {version}). Upgrade.")
    return stored


def as_text(stored: dict[str, Any]) -> str:
    return json.dumps(stored, separators=(",", ":"))


def digest(stored: dict[str, Any]) -> str:
    """A short name for the intervals and networks, by which an atlas knows its own."""
    learned = {key: stored.get(key) for key in ("intervals", "auto")}
    return hashlib.sha256(json.dumps(learned, sort_keys=True).encode()).hexdigest()[:16]


def _from_format_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has no `domain`, and no `fits` to match it to its table."""
    auto = stored.get("auto")
    if auto:
        auto["methods"] = [
            {"inputs": name.split("+"), "rmse": method["rmse"], "interval_scale": method["stretch"]}
            for name, method in auto["methods"].items()
        ]
        for network, names in _FORMAT_1_FEATURES.items():
            if network in auto:
                auto[network] = {"features": names.split()} | auto[network]
    return stored | {"format": FORMAT}
