"""MOODS' adjacent dinucleotide model: 16 rows of P(second | first), then 4 of P(base)."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pairscan.lib.motifs.formats.motif_text import MotifText, Record, matrix_cells
from pairscan.lib.motifs.formats.motif_titles import named
from pairscan.lib.motifs.raw_matrix import RawMatrix


def read_adm(text: MotifText) -> Iterator[Record]:
    yield partial(_read_model, text)


def _read_model(text: MotifText) -> RawMatrix:
    steps, bases = (named(text.document, text.lines[0][0]) for _ in range(2))
    for number, line in text.lines:
        (steps if "ADM_DI" in line else bases).add_row(matrix_cells(line.split("ADM_")[0]), number)
    if len(steps.rows) != 16 or len(bases.rows) != 4 or not (steps.rows[0] and bases.rows[0]):
        raise steps.error("is not a whole ADM", "Give 16 ADM_DI rows and 4 ADM_MONO rows")
    chain, first = np.array(steps.rows).T.reshape(-1, 4, 4), np.array(bases.rows)[:, 0]
    if min(chain.min(), first.min()) < 0:
        raise steps.error("has negative probabilities", "Check the file")
    steps.rows, steps.first_bases = chain.reshape(-1, 16).tolist(), first
    steps.positions, steps.values, steps.row_lines = "rows", "frequencies", []
    return steps
