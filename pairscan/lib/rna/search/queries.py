"""From structure files to the queries of a search."""

from collections.abc import Iterable

from pairscan.lib.io.documents import Document
from pairscan.lib.rna.align.folding import folded
from pairscan.lib.rna.align.query import Query, check_length, prepare_query
from pairscan.lib.rna.align.scoring import load_scoring
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.search.settings import SearchSettings


def read_queries(
    documents: Iterable[Document],
    settings: SearchSettings,
    *,
    scores: Document | None = None,
    isostericity: Document | None = None,
) -> list[Query]:
    rnas = read_structures(
        documents, settings.member, fold=folded, skip_unreadable=settings.skip_unreadable
    )
    scoring = load_scoring(scores, isostericity)
    for rna in rnas:
        check_length(rna)
    return [prepare_query(rna, scoring, pseudoknots=settings.pseudoknots) for rna in rnas]
