"""Whether a classic NetCDF file is whole. The NetCDF library reads what is lost as zeros.

The layout of the header is that of Unidata's "NetCDF File Format Specifications" for CDF-1 and
CDF-2, and of PnetCDF's for CDF-5.
"""

import math
from pathlib import Path
from typing import BinaryIO

from geosolar.errors import InputError

_MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
#: The bytes of one value, by the number of its type.
_VALUE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def require_whole(path: Path, label: str) -> None:
    """Refuse a classic file that is shorter than its header says. `label` names it."""
    size = path.stat().st_size
    with path.open("rb") as file:
        magic = file.read(4)
        if magic not in _MAGIC:
            return
        try:
            needed = _end_of_data(_Header(file, version=magic[3]))
        except (EOFError, LookupError, OverflowError, OSError, ValueError) as error:
            raise InputError(
                f"{label}: its header is cut short or damaged. Copy or download it again."
            ) from error
    if size < needed:
        raise InputError(
            f"{label}: is cut short, at {size:,} of {needed:,} bytes. Copy or download it again."
        )


class _Header:
    """Reads the header's fields in turn. They are big-endian, and padded to four bytes."""

    def __init__(self, file: BinaryIO, version: int):
        self.file = file
        self.count_bytes = 8 if version == 5 else 4
        self.offset_bytes = 4 if version == 1 else 8

    def number(self, size: int) -> int:
        field = self.file.read(size)
        if len(field) < size:
            raise EOFError
        return int.from_bytes(field, "big")

    def count(self) -> int:
        return self.number(self.count_bytes)

    def items(self) -> range:
        """Start on a list of dimensions, attributes or variables."""
        self.number(4)  # which of the three it is
        return range(self.count())

    def skip_values(self, value_bytes: int = 1) -> None:
        self.file.seek(_padded(self.count() * value_bytes), 1)

    def skip_attributes(self) -> None:
        for _ in self.items():
            self.skip_values()  # the name
            self.skip_values(_VALUE_BYTES[self.number(4)])


def _end_of_data(header: _Header) -> int:
    """The offset just after the last value."""
    records = header.count()
    is_streamed = records == 256**header.count_bytes - 1  # the file's size then gives the number

    lengths = []
    for _ in header.items():
        header.skip_values()
        lengths.append(header.count())
    header.skip_attributes()

    ends, record_sizes, first_record_ends = [0], [], []
    for _ in header.items():
        header.skip_values()
        shape = [lengths[header.count()] for _ in range(header.count())]
        header.skip_attributes()
        size = _VALUE_BYTES[header.number(4)] * math.prod(filter(None, shape))
        header.count()  # the stated size, which overflows in large files
        end = header.number(header.offset_bytes) + size
        if 0 in shape:  # the length of the unlimited dimension
            record_sizes.append(size)
            first_record_ends.append(end)
        else:
            ends.append(end)

    if record_sizes and records and not is_streamed:
        is_alone = len(record_sizes) == 1  # and so not padded
        record = record_sizes[0] if is_alone else sum(map(_padded, record_sizes))
        ends.append(max(first_record_ends) + (records - 1) * record)
    return max(ends)


def _padded(size: int) -> int:
    return size + -size % 4
