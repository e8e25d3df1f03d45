"""A structure for a query that came without one."""

import logging

import RNA

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome import alphabet
from pairscan.lib.rna.align.query import MAX_ALIGNED_LENGTH, check_length
from pairscan.lib.rna.structure import Arc, Rna

log = logging.getLogger(__name__)


def folded(rna: Rna) -> Rna:
    """With ViennaRNA's structure of lowest free energy."""
    check_length(rna, shortest=1)  # before the time is spent
    marks, energy = RNA.fold(alphabet.decode(rna.bases, alphabet.RNA))
    log.warning(
        "%s has no structure, so it was folded with ViennaRNA (%.1f kcal/mol): %s. A prediction "
        "may be wrong. Give the known structure, or a line of dots to use the sequence alone",
        *(rna.name, energy, marks),
    )
    return rna.with_arcs(_arcs_of(marks))


def common_arcs(name: str, symbols: Bytes) -> list[Arc]:
    """RNAalifold's structure for rows of base codes, in which N + 1 is a gap."""
    if symbols.shape[1] > MAX_ALIGNED_LENGTH:
        log.warning("%s has no structure, and is too long to fold", name)
        return []
    marks, _ = RNA.alifold([alphabet.decode(row, f"{alphabet.RNA}-") for row in symbols])
    log.warning(
        "%s has no structure, so its rows were folded together with RNAalifold: %s. A prediction "
        "may be wrong. Give the known structure as a '#=GC SS_cons' line",
        *(name, marks),
    )
    return _arcs_of(marks)


def _arcs_of(marks: str) -> list[Arc]:
    return [
        (i, partner - 1) for i, partner in enumerate(list(RNA.ptable(marks))[1:]) if partner > i
    ]
