"""The sheets of a workbook, and which of them holds the table."""

import datetime
import io
from dataclasses import dataclass

from python_calamine import CalamineWorkbook

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files import layout
from geosolar.files.headers import column_names, no_header
from geosolar.files.non_data_rows import only_data_rows
from geosolar.files.sheet import Sheet
from geosolar.files.sources import check_workbook
from geosolar.files.text import in_full
from geosolar.files.vocabulary import Vocabulary

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class Page:
    """One sheet of a workbook, as its cells stand."""

    file: str
    title: str
    rows: list[list[str]]
    #: None if the sheet holds no table.
    header: layout.Header | None

    @property
    def score(self) -> int:
        return self.header.score if self.header else -1

    @property
    def is_dated(self) -> bool:
        return self.header is not None and self.header.is_dated

    def table(self, vocabulary: Vocabulary) -> Sheet:
        if self.header is None:
            raise no_header(self.file, [" ".join(row) for row in self.rows if any(row)])
        names, start = column_names(self.file, self.rows, self.header, vocabulary)
        preamble = self.rows[: start if self.header.row is None else self.header.row]
        lines = list(range(start + 1, len(self.rows) + 1))
        sheet = Sheet.from_rows(
            self.file, names, self.rows[start:], lines, preamble=preamble, title=self.title
        )
        return only_data_rows(sheet, vocabulary)


def open_pages(
    data: bytes, name: str, vocabulary: Vocabulary, header_row: int | None = None
) -> list[Page]:
    """Every sheet, from the one whose header best fits the vocabulary."""
    pages = [
        Page(name, title, rows, _header(rows, vocabulary, header_row))
        for title, rows in workbook_pages(data, name).items()
    ]
    return sorted(pages, key=lambda page: -page.header.rank if page.header else 1)


def _header(
    rows: list[list[str]], vocabulary: Vocabulary, header_row: int | None
) -> layout.Header | None:
    top = rows[: layout.HEADER_WITHIN + (header_row or 0)]
    if header_row is None:
        header, _ = layout.best_header(((n, row, "") for n, row in enumerate(top)), vocabulary)
        if not layout.is_in_doubt(header, vocabulary) or layout.heads_the_values(header, top):
            return header
    return layout.by_shape(top, vocabulary, header_row)


def page_named(pages: list[Page], wanted: str) -> Page:
    for page in pages:
        if page.title == wanted:
            return page
    raise InputError(
        f"{pages[0].file}: no sheet {wanted!r}. Choose {argument('sheet')} from: "
        f"{some(page.title for page in pages)}.",
        remedy={"sheet": pages[0].title},
    )


def equally_good(pages: list[Page]) -> list[Page]:
    """The best sheet, and the others that hold such a table."""
    best = pages[0]
    needed = max(best.score, 2) if best.score else 0
    return [best, *(p for p in pages[1:] if p.score >= needed and p.is_dated >= best.is_dated)]


def several_tables(pages: list[Page]) -> InputError:
    return InputError(
        f"{pages[0].file}: the sheets {some(repr(page.title) for page in pages)} each hold such a "
        f"table. Choose one, as with {argument('sheet', pages[0].title)}, or put them all on one.",
        remedy={"sheet": pages[0].title},
    )


def report_unread(read: list[Page], pages: list[Page]) -> None:
    """Name the sheets with a table that were passed over."""
    titles = [page.title for page in read]
    others = [
        repr(page.title)
        for page in pages
        if page.title not in titles and page.score >= 3 and page.is_dated >= read[0].is_dated
    ]
    if others:
        warn(
            f"{read[0].file}: read the sheet {some(map(repr, titles))}, not {some(others)}; "
            f"see {argument('sheet')}."
        )


def from_workbook(data: bytes, name: str, vocabulary: Vocabulary, wanted: str | None) -> Sheet:
    """The one table of a workbook, or that of the sheet that is `wanted`."""
    pages = open_pages(data, name, vocabulary)
    if wanted is not None:
        return page_named(pages, wanted).table(vocabulary)
    if len(rivals := equally_good(pages)) > 1 and pages[0].score:
        raise several_tables(rivals)
    report_unread(pages[:1], pages)
    return pages[0].table(vocabulary)


def workbook_pages(data: bytes, name: str) -> dict[str, list[list[str]]]:
    if data.startswith(ZIP):
        check_workbook(name, data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        pages = {
            page: book.get_sheet_by_name(page).to_python(skip_empty_area=False)
            for page in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(
            f"{name}: not a readable workbook ({error}). Save it again as xlsx or CSV."
        ) from error
    return {page: [list(map(_text, row)) for row in rows] for page, rows in pages.items()} or {
        "": []
    }


def _text(cell: object) -> str:
    if isinstance(cell, float) and abs(cell) >= 1e15:  # a long code
        return in_full(cell)
    if isinstance(cell, float):
        text = f"{cell:.15g}"  # and 1.2340, since a cell that holds a number groups no thousands
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return cell.isoformat() if isinstance(cell, datetime.date | datetime.time) else str(cell)
