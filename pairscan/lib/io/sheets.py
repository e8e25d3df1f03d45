"""A user's table as rows of cells, from text or from a workbook."""

import io
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pairscan.lib.io.cells import SPACES, is_comment, separator_of, split_cells
from pairscan.lib.io.documents import Document

_SAMPLE_LINES, _MAX_WORKBOOK_BYTES = 1000, 50_000_000
_BROWSER_LINE = re.compile(r'"?(track|browser)( |$)')


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_remark(self) -> bool:
        return is_comment(self.cells[0]) or bool(_BROWSER_LINE.match(" ".join(self.cells[:2])))


def is_workbook(document: Document) -> bool:
    """By content, since MACS gives its text tables the extension .xls."""
    return document.head().startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets_of(document: Document) -> dict[str, list[Row]]:
    """The sheets of a workbook that hold anything, by name."""
    from python_calamine import CalamineWorkbook

    with document.open_bytes() as stream:
        content = stream.read(_MAX_WORKBOOK_BYTES)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in its Rust code is no Exception
        cause = "this is an archive or office file, and no workbook that can be read"
        raise document.error(cause, "Give one table, as text or as .xlsx") from error
    sheets = {
        name: list(_filled(Row(n, list(map(_text, row))) for n, row in enumerate(grid, 1)))
        for name, grid in grids.items()
    }
    return {name: rows for name, rows in sheets.items() if rows}


def _text(value: object) -> str:
    """A workbook holds whole numbers as floats."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if any(row.cells))


def text_rows(
    document: Document, separator: str | None = None, max_megabytes: float = float("inf")
) -> Iterator[Row]:
    """Every row that is not empty, remarks included. The first rows decide the separator."""
    lines = document.lines(max_megabytes, keep_tabs=True)
    sample = []
    for line in lines:
        sample.append(line)
        if (len(sample) >= _SAMPLE_LINES and not is_comment(line[1])) or line[1] == "##FASTA":
            break
    if separator is None:
        data = itertools.takewhile(lambda text: text[0] != ">", (text for _, text in sample))
        separator = separator_of(
            [t for t in data if not Row(0, split_cells(t, SPACES) or [""]).is_remark]
        )
    chained = itertools.chain(sample, lines)
    return _filled(Row(number, split_cells(text, separator)) for number, text in chained)
