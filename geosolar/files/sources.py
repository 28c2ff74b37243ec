"""From the paths a user names to the files in them: folders, globs and zips, within limits."""

import glob
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from geosolar.errors import InputError

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]

# A national year of INMET is about 570 files of 0.8 MB.
MAX_FILE_BYTES = 2 * 2**30
MAX_EXPANDED_BYTES = 20 * 2**30
MAX_MEMBERS = 100_000
MAX_NESTING = 3

READ_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class Source:
    """One file, on disk or in a zip."""

    name: str
    load: Callable[[], bytes]

    @property
    def stem(self) -> str:
        return Path(self.name).stem

    def read(self) -> bytes:
        try:
            data = self.load()
        except InputError:
            raise
        except READ_ERRORS as error:
            raise InputError(
                f"{self.name}: cannot be read ({error}). Close it in other programs, "
                "or copy or download it again."
            ) from error
        if not data or data.isspace():
            raise InputError(f"{self.name}: the file is empty. Export it again.")
        return data


def expand(paths: Paths) -> list[Path]:
    """The files on disk that `paths` name. Globs are ours to expand, since Windows does not."""
    found: list[Path] = []
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = Path(given).expanduser()
        pattern = str(path)
        matches = [pattern] if path.exists() else glob.glob(pattern, recursive=True)  # noqa: PTH207
        if not matches:
            raise InputError(f"{given}: no such file or folder. Check the path.")
        for match in map(Path, sorted(matches)):
            if not match.is_dir():
                found.append(match)
                continue
            inside = [p for p in sorted(match.rglob("*")) if p.is_file()]
            inside = [p for p in inside if not _is_litter(p.relative_to(match))]
            if not inside:
                raise InputError(f"{match}: the folder holds no files. Check the path.")
            found += inside
    return list(dict.fromkeys(found))


def file_source(path: PathLike) -> Source:
    """A single file on disk."""
    file = Path(path).expanduser()
    if not file.is_file():
        raise InputError(f"{path}: no such file. Check the path.")
    return Source(str(path), partial(_load_file, file))


def sources(paths: Paths) -> list[Source]:
    """Every file that `paths` name, with zips opened."""
    found: list[Source] = []
    for path in expand(paths):
        source = file_source(path)
        if zipfile.is_zipfile(path):
            _check_size(source.name, path.stat().st_size)
            found += _members(source, path, _Budget(source.name))
        else:
            found.append(source)
    return found


def check_workbook(name: str, data: bytes) -> None:
    """A workbook is a zip too, and is read into memory whole."""
    try:
        expanded = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except READ_ERRORS as error:
        raise InputError(
            f"{name}: a damaged or incomplete zip or workbook. Download or save it again."
        ) from error
    _check_size(name, expanded)


@dataclass
class _Budget:
    """What one zip on disk, with the zips inside it, has expanded to so far."""

    name: str
    size: int = 0
    members: int = 0

    def spend(self, entries: list[zipfile.ZipInfo], depth: int) -> None:
        self.size += sum(entry.file_size for entry in entries)
        self.members += len(entries)
        if self.size > MAX_EXPANDED_BYTES or self.members > MAX_MEMBERS or depth > MAX_NESTING:
            raise InputError(
                f"{self.name}: expands to {self.size / 2**30:.1f} GiB in {self.members} files, "
                f"{depth} zips deep; the limits are {MAX_EXPANDED_BYTES / 2**30:g} GiB, "
                f"{MAX_MEMBERS} files and {MAX_NESTING} deep. Split it into smaller zips."
            )


def _members(
    source: Source, file: Path | io.BytesIO, budget: _Budget, depth: int = 1
) -> Iterator[Source]:
    try:
        archive = zipfile.ZipFile(file)
    except READ_ERRORS:
        yield source  # reported when it is read, where it can be skipped
        return
    if {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & set(archive.namelist()):
        archive.close()
        yield source
        return
    entries = [e for e in archive.infolist() if not e.is_dir() and not _is_litter(Path(e.filename))]
    if not entries:
        raise InputError(f"{source.name}: the zip holds no files. Download it again.")
    budget.spend(entries, depth)
    for entry in entries:
        name = f"{source.name}/{entry.filename}"
        member = Source(name, partial(archive.read, entry))
        _check_size(member.name, entry.file_size)
        if entry.filename.lower().endswith(".zip"):
            yield from _members(member, io.BytesIO(member.read()), budget, depth + 1)
        else:
            yield member


def _load_file(path: Path) -> bytes:
    _check_size(str(path), path.stat().st_size)
    return path.read_bytes()


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name}: {size / 2**30:.1f} GiB is past the limit of {MAX_FILE_BYTES / 2**30:g} GiB "
            "for one file. Split it by station or by year."
        )


def _is_litter(path: Path) -> bool:
    """Files that systems and spreadsheets leave behind."""
    return any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts) or (
        path.name.lower() in ("thumbs.db", "desktop.ini")
    )
