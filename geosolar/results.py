"""Results put beside the rows that they answer."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from geosolar.feedback import some, warn


def with_results(
    table: pd.DataFrame,
    results: Mapping[str, Any] | pd.DataFrame,
    given: Any = None,
    outdated: Iterable[str] = (),
) -> pd.DataFrame:
    """Append the `results` as columns.

    The table's own columns of those names, and the `outdated` ones, stay as `<name>_input`. If the
    table was `given` as a DataFrame, the result has that index.
    """
    kept = kept_names(table.columns, [*results, *outdated])
    if any(kept.get(name) != name for name in table):
        table = table.drop(columns=[name for name in table if name not in kept])
        table = table.rename(columns=kept)

    added = pd.DataFrame(dict(results.items()), index=table.index, copy=False)
    table = pd.concat([table, added], axis=1)
    return with_index_of(given, table)


def with_index_of(given: Any, table: pd.DataFrame) -> pd.DataFrame:
    """The `table`, with the index of the rows that it was `given` as, if those are a DataFrame."""
    if isinstance(given, pd.DataFrame) and len(given) == len(table):
        names = [None if name in table else name for name in given.index.names]
        table.index = given.index.set_names(names)
    return table


def kept_names(columns: Collection[str], results: Iterable[str]) -> dict[str, str]:
    """The name that each of a table's `columns` has beside the `results`, if it stays."""
    clashes = [name for name in results if name in columns]
    if clashes:
        warn(f"The input has its own {some(clashes)}; kept with _input added to the name.")
    moved = {name: f"{name}_input" for name in clashes}
    return {name: moved.get(name, name) for name in columns if name not in moved.values()}
