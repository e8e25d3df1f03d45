"""UniPROBE's Seed-and-Wobble reports, which give each motif as scores, energies and frequencies."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pairscan.lib.motifs.formats.matrix_blocks import Block, blocks_of
from pairscan.lib.motifs.formats.matrix_rows import fill
from pairscan.lib.motifs.formats.motif_text import MotifText, Record
from pairscan.lib.motifs.formats.motif_titles import named
from pairscan.lib.motifs.formats.plain_matrices import read_block
from pairscan.lib.motifs.raw_matrix import RawMatrix

SECTION = "(?i:(enrichment score|energy|reverse complement) matrix)"
SEED_LINE = r"[0-9]+\s+[ACGT.]{4,}\s+-?[0-9.]+\n"
_FREQUENCIES = re.compile("probability matrix", re.I)


def read_uniprobe(text: MotifText) -> Iterator[Record]:
    lines = [line for line in text.lines if not re.match(SEED_LINE, f"{line[1]}\n")]
    blocks = list(blocks_of(replace(text, lines=lines)))
    titles = [block.heading[-1].text if block.heading else "" for block in blocks]
    total, rank = sum(bool(_FREQUENCIES.match(title)) for title in titles), 0
    if not total and any(re.match(SECTION, title) for title in titles):
        cause = "this UniPROBE report has scores or energies, but no 'Probability matrix'"
        raise text.document.error(cause, "Give the whole report, or the motif's frequencies")
    for block, title in zip(blocks, titles, strict=True):
        if _FREQUENCIES.match(title):
            rank += 1
            yield partial(_frequencies, text, block, f"_{rank}" if total > 1 else "")
        elif not re.match(SECTION, title):
            yield partial(read_block, text, block, alone=True)


def _frequencies(text: MotifText, block: Block, suffix: str) -> RawMatrix:
    stem = text.document.stem
    return fill(named(text.document, block.line, stem + suffix, stem), block.rows)
