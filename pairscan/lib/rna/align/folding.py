"""A structure for a query that came without one."""

import logging

import RNA

from pairscan.lib.genome import alphabet
from pairscan.lib.rna.align.query import check_length
from pairscan.lib.rna.structure import Rna

log = logging.getLogger(__name__)


def folded(rna: Rna) -> Rna:
    """With ViennaRNA's structure of lowest free energy."""
    check_length(rna, shortest=1)  # before the time is spent
    marks, energy = RNA.fold(alphabet.decode(rna.bases, alphabet.RNA))
    partners = list(RNA.ptable(marks))[1:]
    log.warning(
        "%s has no structure, so it was folded with ViennaRNA (%.1f kcal/mol): %s. A prediction "
        "may be wrong. Give the known structure, or a line of dots to use the sequence alone",
        *(rna.name, energy, marks),
    )
    return rna.with_arcs((i, partner - 1) for i, partner in enumerate(partners) if partner > i)
