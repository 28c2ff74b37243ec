"""Results put beside the rows that they answer."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from geosolar.feedback import some, warn


def with_results(
    table: pd.DataFrame, results: Mapping[str, Any], given: Any = None
) -> pd.DataFrame:
    """Append columns. The input's own of the same names stay, as `<name>_input`."""
    if clashes := [name for name in results if name in table]:
        warn(f"The input has its own {some(clashes)}; kept with _input added to the name.")
        table = table.drop(columns=[f"{name}_input" for name in clashes], errors="ignore")
        table = table.rename(columns={name: f"{name}_input" for name in clashes})
    table = pd.concat([table, pd.DataFrame(results, index=table.index)], axis=1)
    if isinstance(given, pd.DataFrame) and len(given) == len(table):
        table.index = given.index.set_names([None if n in table else n for n in given.index.names])
    return table
