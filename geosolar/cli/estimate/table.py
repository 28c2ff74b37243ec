"""The work of `estimate` for tables of days."""

from pathlib import Path
from typing import Any

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common
from geosolar.errors import InputError


def estimate_series(inputs: list[str], settings: dict[str, Any]) -> Any:
    """The table that `geosolar.estimate` gives, unless none of its rows has an estimate."""
    from geosolar.api.estimate import estimate

    result = estimate(inputs, **settings)
    if result["rs_est"].isna().all():
        raise InputError(
            f"No row of {inputs[0]} could be estimated; most are flagged "
            f"{result['flag'].mode()[0]}."
        )
    return result


def deliver_series(
    result: Any,
    by: list[str],
    output: Path | None,
    plot: Path | None,
    lang: str,
    of_site: dict[str, float],
    common: Common,
) -> None:
    console.deliver_weather(result, output, common, by, of_site)

    if plot:
        from geosolar.export.series import write_series_plot
        from geosolar.weather.reading import read_daily

        result = result if "rs" in result else result.assign(rs=float("nan"))
        write_series_plot(read_daily(result, {"by": by}, as_given=True).by_series(), plot, lang)
        next_steps.after_plot(plot, output, common, lang)
    else:
        next_steps.after_estimate(output, common)
