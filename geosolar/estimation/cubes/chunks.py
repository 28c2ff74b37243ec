"""The size of the pieces in which a cube is read."""

_TIME_CHUNK = 366


def chunk_shape(shape: tuple[int, ...], cells: int) -> tuple[int, int, int]:
    """Long in time, because each chunk also reads the days on either side of it."""
    days = min(shape[0], _TIME_CHUNK)
    width = min(shape[2], max(int((cells / days) ** 0.5), cells // (days * shape[1]), 1))
    return days, min(shape[1], max(cells // (days * width), 1)), width
