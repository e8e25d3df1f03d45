"""Result tables as the page shows them."""

import itertools
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pairscan.lib.io.tables import open_table, rows_of

_MAX_CELL_LENGTH = 300
_MEASURES = re.compile(r".*(value|score|fold)|expected.*|threshold|distance|auc|similarity")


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


def arranged(columns: Sequence[str], lead: int) -> list[str]:
    """P-values come no later than after the `lead` columns, the adjusted ones first."""
    rest = sorted(columns[lead:], key=lambda own: ("pvalue" not in own, "adjusted" not in own))
    return [*columns[:lead], *rest]


def rounded(cell: str, column: str) -> str:
    """A measure to four digits, or three with an exponent. It may lie beyond a float's range."""
    match = re.fullmatch(r"(-?\d+\.\d+)(?:e([-+]\d+))?", cell)
    if not match or not _MEASURES.fullmatch(column):
        return cell
    if match[2]:
        digits, _, carry = f"{float(match[1]):.2e}".partition("e")
        return f"{float(digits):g}e{int(match[2]) + int(carry)}"
    return f"{float(cell):.0f}" if abs(float(cell)) >= 1000 else f"{float(cell):.4g}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
