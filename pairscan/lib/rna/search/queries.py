"""From structure files to the queries of a search."""

import logging
from collections.abc import Iterable

from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.align.folding import folded
from pairscan.lib.rna.align.query import Query, check_length, prepare_query
from pairscan.lib.rna.align.scoring import load_scoring
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.search.settings import SearchSettings
from pairscan.lib.rna.structure import Rna

log = logging.getLogger(__name__)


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
    usable = _of_usable_length(rnas)
    return [prepare_query(rna, scoring, pseudoknots=settings.pseudoknots) for rna in usable]


def _of_usable_length(rnas: list[Rna]) -> list[Rna]:
    """A query past a limit is named and skipped, unless none is left."""
    usable, refusals = [], []
    for rna in rnas:
        try:
            check_length(rna)
            usable.append(rna)
        except InputError as refusal:
            refusals.append(refusal)
    if not usable:
        raise refusals[0]
    for own in refusals:
        log.warning("skipped %s", own)
    return usable
