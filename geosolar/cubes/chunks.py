"""The size of the pieces in which a cube is read."""

_MOST_DAYS = 366


def chunk_shape(shape: tuple[int, ...], cells: int) -> tuple[int, int, int]:
    """The (days, rows, columns) of a chunk of at most `cells` values, in a cube of `shape`.

    It is long in time, because each chunk also reads the days on either side of it. In space it
    is square, or wider if the cube has too few rows for that.
    """
    all_days, all_rows, all_columns = shape
    days = min(all_days, _MOST_DAYS)

    square_side = int((cells / days) ** 0.5)
    width_with_all_rows = cells // (days * all_rows)
    columns = min(all_columns, max(square_side, width_with_all_rows, 1))
    rows = min(all_rows, max(cells // (days * columns), 1))
    return days, rows, columns
