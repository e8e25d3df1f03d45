"""One prediction of a common structure, from its sequences to its files."""

import logging
from collections.abc import Sequence

from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document
from pairscan.lib.io.tables import Files, Table, typed_columns
from pairscan.lib.rna.consensus.prediction import MAX_SEQUENCE_LENGTH, Prediction, predict
from pairscan.lib.rna.formats.sequence_sets import read_rna_sequences
from pairscan.lib.rna.formats.structure_files import read_structures

log = logging.getLogger(__name__)

STEM_COLUMNS = typed_columns(
    "sequence start:int end:int pairs:int energy:float index:float changes:int"
)
MAX_HITS_FOLDED = 9
_MIN_SHARE_OF_QUERY = 0.8


def fold_sequences(sequences: Document, threads: int) -> list[Prediction]:
    return predict(sequences.name, read_rna_sequences(sequences, MAX_SEQUENCE_LENGTH), threads)


def fold_hits(alignment: Document, threads: int) -> list[Prediction]:
    """A query and its best hits. A query that cannot be folded must not stop the others."""
    query, *hits = read_structures([alignment], every_row=True)
    # No copies, and no fragments, which would outvote the stems that they lack.
    whole = {query.bases.tobytes(): query}
    for rna in hits:
        if len(rna) >= _MIN_SHARE_OF_QUERY * len(query) and len(whole) <= MAX_HITS_FOLDED:
            whole.setdefault(rna.bases.tobytes(), rna)
    sequences = {rna.name: rna.bases for rna in whole.values()}
    try:
        return predict(alignment.name, sequences, threads)
    except InputError as error:
        log.warning("%s", error)
        return [Prediction(*item) for item in sequences.items()]


def consensus_files(predictions: Sequence[Prediction]) -> Files:
    return {
        "stems.tsv": Table.of_rows(STEM_COLUMNS, (r for own in predictions for r in own.rows())),
        "structures.dbn": [">{}\n{}\n{}\n".format(*own.record()) for own in predictions],
    }
