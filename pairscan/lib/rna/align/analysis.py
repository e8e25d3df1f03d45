"""One structure against each of a file's sequences, from the files to the table."""

from collections.abc import Iterator

from pairscan.lib.io.documents import Document
from pairscan.lib.io.tables import Row, Table, typed_columns
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.families import Family, read_families
from pairscan.lib.rna.align.folding import folded
from pairscan.lib.rna.align.pairwise import Pairwise, query_for_alignment
from pairscan.lib.rna.align.scoring import alignment_scoring, default_scoring, load_scoring
from pairscan.lib.rna.align.settings import AlignSettings
from pairscan.lib.rna.formats.sequence_sets import read_rna_sequences
from pairscan.lib.rna.formats.structure_files import read_structures

COLUMNS = typed_columns("target rank:int score:float query_row target_row structure")
MAX_TARGET_LENGTH = 2000


def alignment_table(
    query: Document,
    sequences: Document,
    settings: AlignSettings,
    *,
    is_family: bool = False,
    scores: Document | None = None,
    isostericity: Document | None = None,
) -> Table:
    if is_family:
        (rna, members), *others = read_families([query])
    else:
        rnas = read_structures([query], settings.member, fold=folded, family_key="family")
        (rna, members), *others = map(Family, rnas)
    if others:
        raise query.error(f"holds {len(others) + 1} structures", "Give one, in each analysis")
    default = default_scoring() if settings.centroid or members else alignment_scoring()
    scoring = load_scoring(scores, isostericity, default)
    pairwise = Pairwise(query_for_alignment(rna, scoring, settings, members), settings)
    targets = read_rna_sequences(sequences, MAX_TARGET_LENGTH)

    def rows() -> Iterator[Row]:
        progress = Progress("Aligning", len(targets), "sequences")
        for name, target in targets.items():
            yield from pairwise.rows(name, target)
            progress.advance(1)

    return Table.of_rows(COLUMNS, list(rows()))
