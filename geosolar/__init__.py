"""Daily solar radiation where nobody measured it."""

__version__ = "0.1.0"
