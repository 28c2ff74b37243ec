"""Results put beside the rows that they answer."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from geosolar.feedback import some, warn


def with_results(
    table: pd.DataFrame, results: Mapping[str, Any], given: Any = None, outdated: Iterable[str] = ()
) -> pd.DataFrame:
    """Append the `results` as columns.

    The table's own columns of those names, and the `outdated` ones, stay as `<name>_input`. If the
    table was `given` as a DataFrame, the result has that index.
    """
    clashes = [name for name in (*results, *outdated) if name in table]
    if clashes:
        warn(f"The input has its own {some(clashes)}; kept with _input added to the name.")
        table = table.drop(columns=[f"{name}_input" for name in clashes], errors="ignore")
        table = table.rename(columns={name: f"{name}_input" for name in clashes})

    table = pd.concat([table, pd.DataFrame(results, index=table.index)], axis=1)
    if isinstance(given, pd.DataFrame) and len(given) == len(table):
        names = [None if name in table else name for name in given.index.names]
        table.index = given.index.set_names(names)
    return table
