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
    columns, start = _word_columns(rows[:_SAMPLE]), _header_end(rows)
    header = rows[start - 1] if start else []
    if start > 1:
        log.warning("%s: the lines above its header are not used", text.document.name)
    columns = [c for c in columns if _WORD_HEADING.search(_cell(header, c))] or columns
    if len(columns) > 1:
        message = "%s: several columns hold IUPAC words; column %d is read. If that is wrong, %s"
        log.warning(message, text.document.name, columns[0] + 1, "head the right one 'consensus'")
    names = _name_columns(header, rows[start : start + _SAMPLE], columns[0])
    words = [
        Word(number, "\t".join(_cell(row, index) for index in names), _cell(row, columns[0]))
        for (number, _), row in zip(text.lines[start:], rows[start:], strict=True)
    ]
    if not names or text.reading.motif_fasta == "sites":
        return read_words(text, words)
    return (partial(word_matrix, text.document, word) for word in words)


def _rows(text: MotifText, count: int) -> list[list[str]]:
    lines = ["\t" * text.indents.get(number, 0) + line for number, line in text.lines[:count]]
    sample = lines[:_SAMPLE]
    separator = "\t" if all("\t" in line for line in sample) else separator_of(sample)
    return [split_cells(line, separator) for line in lines]


def _header_end(rows: list[list[str]]) -> int:
    """The number of rows up to and with the header. A row that holds a word is none."""
    for index, row in enumerate(rows[:3]):
        if any(len(cell) > 3 and WORD.fullmatch(cell) for cell in row):
            break
        if any(_WORD_HEADING.search(cell) or _NAME_HEADING.fullmatch(cell) for cell in row):
            return index + 1
    return 0


def _name_columns(header: list[str], rows: list[list[str]], of_words: int) -> list[int]:
    """Those headed as identifier and factor, or else the first that holds text."""
    columns = [c for c in range(min(max(map(len, rows)), _MAX_COLUMNS)) if c != of_words]
    headed = [
        next((c for c in columns if heading.search(_cell(header, c))), None)
        for heading in (_ID_HEADING, _NAME_HEADING)
    ]
    texts = [c for c in columns if not all(NUMBER.fullmatch(_cell(r, c) or "0") for r in rows)]
    return [c for c in headed if c is not None] or texts[:1]


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _word_columns(rows: list[list[str]]) -> list[int]:
    """The likeliest first. Names such as MYC and ARNT are words too, but have few plain bases."""
    rows = rows[_header_end(rows) :]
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
