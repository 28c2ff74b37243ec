"""Names of the parts of the year that coefficients and layers can belong to."""

ANNUAL = "annual"
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH_LENGTHS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
QUARTERS = ("djf", "mam", "jja", "son")
SEASONS = (ANNUAL, *QUARTERS, *MONTHS)


def seasons_of(month: int) -> tuple[str, str, str]:
    """The seasons that hold a month (1-12), narrowest first.

    >>> seasons_of(12)
    ('dec', 'djf', 'annual')
    """
    return MONTHS[month - 1], QUARTERS[month % 12 // 3], ANNUAL


def seasonal(name: str, season: str) -> str:
    """A layer's name in a season: `bc_a` in `djf` is `bc_a_djf`."""
    return name if season == ANNUAL else f"{name}_{season}"
