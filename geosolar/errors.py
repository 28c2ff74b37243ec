"""The errors and the warning that geosolar raises on purpose."""


class GeosolarError(Exception):
    """Base of every error whose message is meant for the user."""


class InputError(GeosolarError, ValueError):
    """A file, table or argument cannot be used as given."""


class OutsideAtlasError(InputError):
    """A place lies beyond the atlas."""


class OutputError(GeosolarError, OSError):
    """A result cannot be written where it was asked for."""


class DownloadError(GeosolarError, OSError):
    """An archive could not be fetched."""


class MissingExtraError(GeosolarError, ImportError):
    """An optional dependency is not installed."""


class GeosolarWarning(UserWarning):
    """Something was left out, assumed or corrected; the work went on."""
