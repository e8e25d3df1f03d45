"""A matrix as a file gives it, and how its numbers become weights."""

import logging
import re
from dataclasses import dataclass

import numpy as np

from pairscan.lib.arrays import Floats
from pairscan.lib.errors import InputError, excerpt
from pairscan.lib.io.documents import Document
from pairscan.lib.motifs.distribution import UNIFORM
from pairscan.lib.motifs.matrix import MAX_LENGTH, Matrix
from pairscan.lib.motifs.motif import Counts, Motif

log = logging.getLogger(__name__)

# MEME's convention for frequencies that come with no number of sites.
DEFAULT_SITES = 20
MAX_WEIGHT = 1e9
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf(inity)?|nan)", re.I)
_ROW_SUFFIXES = (".pwm", ".pcm", ".dpwm", ".dpcm", ".motif", ".motifs")


@dataclass
class RawMatrix:
    document: Document
    line: int
    id: str
    name: str
    rows: list[list[float]]
    positions: str = "auto"  # "rows" or "columns", where the format says
    values: str = "auto"  # "counts", "frequencies" or "weights", where the format says
    sites: float = DEFAULT_SITES
    first_bases: Floats | None = None  # given when pairs are conditional on their first base

    def error(self, cause: str, remedy: str, line: int | None = None) -> InputError:
        return self.document.error(f"motif {excerpt(self.id)} {cause}", remedy, line or self.line)

    def add_row(self, cells: list[str], line: int) -> None:
        for cell in cells:
            value = float(cell) if NUMBER.fullmatch(cell) else np.nan
            if not (abs(value) <= MAX_WEIGHT or value == -np.inf):
                raise self.error(f"has the value {excerpt(cell)}", "Give a number, or -inf", line)
        if self.rows and len(cells) != len(self.rows[0]):
            cause = f"has a row of {len(cells)} values after rows of {len(self.rows[0])}"
            raise self.error(cause, "Give every row the same number", line)
        self.rows.append([float(cell) for cell in cells])


def to_motif(raw: RawMatrix, *, values: str, positions: str) -> Motif:
    """`values` and `positions` are the user's settings."""
    if not raw.rows or not raw.rows[0]:
        raise raw.error("has no matrix", "Add its rows, or remove it")
    numbers = np.array(raw.rows)
    if _positions(raw, numbers, positions) == "columns":
        numbers = numbers.T
    paired = numbers.shape[1] == 16
    if not 2 <= len(numbers) + paired <= MAX_LENGTH:
        cause = f"has a length of {len(numbers) + paired}"
        raise raw.error(cause, f"Motifs may be 2 to {MAX_LENGTH} bases long")
    if raw.values != "auto" or values == "auto":
        values = _values(raw, numbers)
    if values == "weights":
        counts, matrix = None, Matrix.from_pairs(numbers) if paired else Matrix.from_bases(numbers)
    else:
        if numbers.min() < 0:
            raise raw.error(f"has negative {values}", "Check it and `matrix_values`")
        sites = raw.sites if values == "frequencies" else 1
        first = None if raw.first_bases is None else raw.first_bases * sites
        counts = Counts(numbers * sites, first)
        matrix = counts.matrix(UNIFORM)
    if matrix.best == -np.inf:
        raise raw.error("can match no word", "Leave a finite weight at each position")
    kind = "di-pwm" if paired else "pwm"
    log.info(
        "%s: read %s as %s (%s, %d bases)",
        raw.document.name,
        raw.id,
        values,
        kind,
        matrix.length,
    )
    return Motif(raw.id, raw.name, kind, matrix, counts)


def _even(sums: Floats) -> bool:
    return bool(0 < sums.min() <= sums.max() <= 1.03 * sums.min() < np.inf)


def _positions(raw: RawMatrix, numbers: Floats, setting: str) -> str:
    widths = {"rows": numbers.shape[1], "columns": numbers.shape[0]}
    possible = [axis for axis, width in widths.items() if width in (4, 16)]
    possible = [axis for axis in possible if raw.positions in (axis, "auto")]
    if not possible:
        raise raw.error(
            f"has {numbers.shape[0]} rows of {numbers.shape[1]} values",
            "A position needs 4 values (A, C, G, T) or 16 (AA, AC, ... TT)",
        )
    if len(possible) == 1:
        return possible[0]
    if setting != "auto":
        return setting
    # Counts add up to the same total at each position, and so do the odds behind weights.
    with np.errstate(over="ignore"):
        shares = numbers if numbers.min() >= 0 else np.exp(numbers)
    by_row, by_column = _even(shares.sum(axis=1)), _even(shares.sum(axis=0))
    if by_row != by_column:
        return "rows" if by_row else "columns"
    if raw.document.suffix in _ROW_SUFFIXES:
        return "rows"
    raise raw.error(
        f"is {numbers.shape[0]} by {numbers.shape[1]}, so its positions could be rows or columns",
        "Set `matrix_positions` to rows or columns, or label the bases",
    )


def _values(raw: RawMatrix, numbers: Floats) -> str:
    if raw.values != "auto":
        return raw.values
    if numbers.min() < 0:
        return "weights"
    sums = numbers.sum(axis=1)
    if np.all(np.abs(sums - 1) < 0.03):
        return "frequencies"
    if _even(sums):
        return "counts"
    if raw.document.suffix in (".pwm", ".dpwm"):
        return "weights"
    if (
        np.all(numbers == np.round(numbers))
        or sums.max() > 20
        or raw.document.suffix.endswith("cm")
    ):
        return "counts"
    raise raw.error("could hold counts or weights", "Set `matrix_values` to say which it is")
