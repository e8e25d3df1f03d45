"""Result tables as the page shows them."""

import itertools
from pathlib import Path
from typing import NamedTuple

from pairscan.lib.io.tables import open_table, rows_of

_MAX_CELL_LENGTH = 300


class Preview(NamedTuple):
    path: str  # under results/
    columns: list[str]
    rows: list[dict[str, str]]  # the first ones
    total: int


def read_preview(path: Path, link: str, max_rows: int, total: int | None = None) -> Preview:
    """A `total` that is known spares reading a long table to its end."""
    rows = [
        {
            key: cell[:_MAX_CELL_LENGTH] + "…" * (len(cell) > _MAX_CELL_LENGTH)
            for key, cell in row.items()
        }
        for row in itertools.islice(rows_of(path), max_rows)
    ]
    with open_table(path) as stream:
        columns = stream.readline().split()
        return Preview(link, columns, rows, sum(1 for _ in stream) if total is None else total)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
