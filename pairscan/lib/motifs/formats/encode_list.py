"""ENCODE's motifs.txt: a title, then each position as its consensus letter and 4 frequencies."""

import re
from collections.abc import Iterator
from functools import partial

from pairscan.lib.motifs.formats.matrix_blocks import Block, blocks_of, is_marked
from pairscan.lib.motifs.formats.matrix_rows import BASES, as_label
from pairscan.lib.motifs.formats.motif_text import MotifText, Record
from pairscan.lib.motifs.formats.motif_titles import named
from pairscan.lib.motifs.raw_matrix import RawMatrix

_ROW = re.compile(r"[ACGTURYKMSWBDHVNX](\s+[01](\.[0-9]*)?){4}", re.I)


def is_encode_list(text: MotifText) -> bool:
    """A 4-base motif with a row for each base looks the same, but has each letter once."""
    if not text.has(_ROW.pattern + "\n"):
        return False
    rows = [line for _, line in text.lines if not is_marked(line)]
    letters = [as_label(row[0]) for row in rows if _ROW.fullmatch(row)]
    fours = (sorted(letters[start : start + 4]) for start in range(0, len(letters), 4))
    totals = (sum(map(float, row.split()[1:])) for row in rows if _ROW.fullmatch(row))
    return 2 * sum(abs(total - 1) < 0.03 for total in totals) > len(rows) and any(
        four != BASES for four in fours
    )


def read_encode_list(text: MotifText) -> Iterator[Record]:
    return (partial(_read_motif, text, block) for block in blocks_of(text, by_labels=False))


def _read_motif(text: MotifText, block: Block) -> RawMatrix:
    # The title's second word is the experiment, not the factor.
    words = block.heading[-1].text.lstrip('">').split() if block.heading else []
    id_ = words[0] if words else ""
    table = named(text.document, block.line, id_, re.sub(r"_(disc|known)\d+(_8mer)?$", "", id_))
    table.positions = "rows"
    for line, _, cells in block.rows:
        table.add_row(cells[cells[0].isalpha() :], line)
    return table
