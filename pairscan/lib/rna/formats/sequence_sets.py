"""Small sets of RNA sequences, held whole."""

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.errors import excerpt
from pairscan.lib.genome.sequences import Header, read_sequences
from pairscan.lib.io.documents import Document
from pairscan.lib.io.names import as_cell


def read_rna_sequences(document: Document, longest: int) -> dict[str, Bytes]:
    found: dict[str, bytearray] = {}
    header, bases = Header(""), bytearray()
    for item in read_sequences(document):
        if isinstance(item, Header):
            header, bases = item, found.setdefault(as_cell(item.name), bytearray())
            continue
        bases += item
        if len(bases) > longest:
            cause = f"{excerpt(header.name)} has more than {longest:,} bases"
            raise document.error(
                cause, "Cut it down to the RNA; a homology search takes long ones", header.line
            )
    for name, own in found.items():
        if not own:
            raise document.error(f"{excerpt(name)} has no bases", "Remove it")
    return {name: np.frombuffer(own, np.uint8) for name, own in found.items()}
