"""One structure against each of a file's sequences, from the files to the tables."""

from collections.abc import Mapping

from pairscan.lib.arrays import Bytes
from pairscan.lib.io.documents import Document
from pairscan.lib.io.tables import Files, Row, Table
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.alignment_tables import (
    ALIGNMENT_COLUMNS,
    PAIR_COLUMNS,
    alignment_cells,
    pair_cells,
)
from pairscan.lib.rna.align.families import Family, read_families
from pairscan.lib.rna.align.folding import folded
from pairscan.lib.rna.align.pairwise import Pairwise, query_for_alignment
from pairscan.lib.rna.align.scoring import alignment_scoring, default_scoring, load_scoring
from pairscan.lib.rna.align.settings import AlignSettings
from pairscan.lib.rna.constraints import Match, read_constraints
from pairscan.lib.rna.formats.sequence_sets import read_rna_sequences
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.structure import Rna

MAX_TARGET_LENGTH = 2000


def alignment_files(
    query: Document,
    sequences: Document,
    settings: AlignSettings,
    *,
    is_family: bool = False,
    scores: Document | None = None,
    isostericity: Document | None = None,
    constraints: Document | None = None,
) -> Files:
    if is_family:
        (rna, members), *others = read_families([query])
    else:
        rnas = read_structures([query], settings.member, fold=folded, family_key="family")
        (rna, members), *others = map(Family, rnas)
    if others:
        raise query.error(f"holds {len(others) + 1} structures", "Give one, in each analysis")
    default = default_scoring() if settings.centroid or members else alignment_scoring()
    scoring = load_scoring(scores, isostericity, default)
    pairwise = Pairwise(prepared := query_for_alignment(rna, scoring, settings, members), settings)
    targets = read_rna_sequences(sequences, MAX_TARGET_LENGTH)
    fixed = _fixed_matches(constraints, rna, targets) if constraints else {}
    rows, pairs, progress = (
        list[Row](),
        list[Row](),
        Progress("Aligning", len(targets), "sequences"),
    )
    for name, target in targets.items():
        found = pairwise.alignments(name, target, fixed.get(name, ()))
        for rank, (score, mapping) in enumerate(found, 1):
            rows.append((name, rank, f"{score:.3f}", *alignment_cells(rna, target, mapping)))
            pairs += [(name, rank, *cells) for cells in pair_cells(prepared, target, mapping)]
        progress.advance(1)
    return {
        "alignments.tsv": Table.of_rows(ALIGNMENT_COLUMNS, rows),
        "pairs.tsv": Table.of_rows(PAIR_COLUMNS, pairs),
    }


def _fixed_matches(
    document: Document, query: Rna, targets: Mapping[str, Bytes]
) -> dict[str, list[Match]]:
    rnas = [query, *(Rna(name, bases, ()) for name, bases in targets.items())]
    found = read_constraints(document, rnas, alias="query")
    if stray := next((pair for pair in found if pair[0]), None):
        cause = f"{rnas[stray[0]].name} and {rnas[stray[1]].name} are both targets"
        raise document.error(cause, "Name one as `query` in each row")
    return {rnas[target].name: matches for (_, target), matches in found.items()}
