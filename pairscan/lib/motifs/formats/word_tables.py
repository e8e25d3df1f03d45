"""IUPAC words in a plain list, or in a table beside their names."""

import logging
import re
from collections.abc import Iterator
from functools import partial

from pairscan.lib.io.cells import separator_of, split_cells
from pairscan.lib.motifs.formats.iupac_words import WORD, Word, word_matrix
from pairscan.lib.motifs.formats.motif_text import MotifText, Record
from pairscan.lib.motifs.formats.site_lists import read_words
from pairscan.lib.motifs.raw_matrix import NUMBER

log = logging.getLogger(__name__)

_WORD_HEADING = re.compile(
    r"consensus|iupac|seq|word|pattern|k-?mer|site|^(motifs?|dna|rna)$", re.I
)
_NAME_HEADING = re.compile(r"name|factor|^(tf|gene|rbp)$", re.I)
_ID_HEADING = re.compile(r"(^|[_ .])id$|identifier|accession", re.I)
_SAMPLE, _MAX_COLUMNS = 200, 50


def is_word_table(text: MotifText) -> bool:
    return not text.has('"?>') and bool(_word_columns(_rows(text, _SAMPLE)))


def read_word_table(text: MotifText) -> Iterator[Record]:
    rows = _rows(text, len(text.lines))
    columns, first = _word_columns(rows[:_SAMPLE]), rows[0]
    headed = [column for column in columns if _WORD_HEADING.search(_cell(first, column))]
    column = (headed or columns)[0]
    if len(headed or columns) > 1:
        message = "%s: several columns hold IUPAC words; column %d is read. If that is wrong, %s"
        log.warning(message, text.document.name, column + 1, "head only the right one 'consensus'")
    header = first if headed or any(map(_NAME_HEADING.fullmatch, first)) else []
    others = [
        index
        for index in range(min(len(rows[-1]), _MAX_COLUMNS))
        if index != column and not all(NUMBER.fullmatch(_cell(row, index)) for row in rows[-9:])
    ]
    names = [
        index
        for heading in (_ID_HEADING, _NAME_HEADING)
        for index in [i for i, cell in enumerate(header) if i != column and heading.search(cell)][
            :1
        ]
    ] or others[:1]
    words = [
        Word(number, "\t".join(_cell(row, index) for index in names), _cell(row, column))
        for (number, _), row in zip(text.lines, rows, strict=True)
    ][bool(header) :]
    if not names or text.reading.motif_fasta == "sites":
        return read_words(text, words)
    return (partial(word_matrix, text.document, word) for word in words)


def _rows(text: MotifText, count: int) -> list[list[str]]:
    separator = separator_of([line for _, line in text.lines[:_SAMPLE]])
    return [split_cells(line, separator) for _, line in text.lines[:count]]


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _word_columns(rows: list[list[str]]) -> list[int]:
    """The likeliest first. Names such as MYC and ARNT are words too, but have few plain bases."""
    if any(_WORD_HEADING.search(cell) for cell in rows[0]):
        rows = rows[1:]
    ranks = {}
    for column in range(min(max(map(len, rows), default=0), _MAX_COLUMNS)):
        cells = [_cell(row, column) for row in rows]
        words = [cell.upper() for cell in cells if len(cell) >= 3 and WORD.fullmatch(cell)]
        letters = "".join(words)
        plain = sum(map(letters.count, "ACGTU"))
        if 2 * len(words) > len(rows) or (2 * len(words) == len(rows) and plain >= 5):
            ranks[column] = (len(words), plain, column)
    best = max(ranks.values(), default=(0,))[0]
    return sorted((c for c in ranks if ranks[c][0] == best), key=ranks.__getitem__, reverse=True)
