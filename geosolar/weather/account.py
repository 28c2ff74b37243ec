"""How a file's columns were understood, for the user to check."""

from dataclasses import dataclass, field

#: How a unit was settled.
BY_HEADER, BY_FORMAT, BY_OPTION, ASSUMED = "header", "format", "option", "assumed"


@dataclass(frozen=True)
class ColumnSource:
    """Where one column of the daily table came from."""

    header: str
    #: The unit in the file. Empty for a date, a code or a place.
    unit: str = ""
    settled: str = BY_FORMAT


@dataclass
class Account:
    """One file's columns."""

    #: By the daily table's name for each.
    sources: dict[str, ColumnSource] = field(default_factory=dict)
    #: The headers of the columns that were not taken as weather, each with the reason.
    left_out: dict[str, str] = field(default_factory=dict)
