"""The letters of an RNA: bases, IUPAC letters, gaps, and the codes of modified bases."""

import logging
import re

from Bio.Data.PDBData import nucleic_letters_3to1_extended

from pairscan.lib.errors import excerpt
from pairscan.lib.genome.alphabet import AMBIGUOUS
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)

Lines = list[tuple[int, str]]

GAPS = "-._~"
_KNOWN = f"ACGTUI{AMBIGUOUS}"
_NOT_A_BASE = re.compile(f"[^{_KNOWN}{_KNOWN.lower()}?{re.escape(GAPS)}]")
# MODOMICS and tRNAdb write a modified base as one sign, and reuse the IUPAC letters for some.
_MODIFIED = {"A": '"/+*=6E^', "C": "%BM?'", "G": "KL#R7Q89YW", "U": "PΨψDJ12345SV!$XZF"}
_PARENT_OF = {code: base for base, codes in _MODIFIED.items() for code in codes}
_ONLY_MODIFIED = re.compile("[PΨψLQJ]")
_MIN_SHARE_OF_BASES = 0.7  # a protein has about 0.25


def joined(lines: Lines) -> str:
    return "".join(text for _, text in lines)


def is_mostly_bases(text: str) -> bool:
    gaps = sum(map(text.count, GAPS))
    bases = sum(map(text.upper().count, "ACGTUN"))
    return bases > 0 and bases >= _MIN_SHARE_OF_BASES * (len(text) - gaps)


def is_sequence(text: str) -> bool:
    return not _NOT_A_BASE.search(text) or is_mostly_bases(text)


def read_letters(document: Document, name: str, lines: Lines) -> str:
    """Upper case, with U for T, a modified base as its parent, and the gaps left in."""
    row = joined(lines)
    if _ONLY_MODIFIED.search(row) and is_mostly_bases(row):
        used = {code: _PARENT_OF[code] for code in dict.fromkeys(row) if code in _PARENT_OF}
        listed = ", ".join(f"{code} as {base}" for code, base in used.items())
        log.warning("%s: %s has modified bases; reading %s", document.name, name, listed)
        lines = [(number, text.translate(str.maketrans(used))) for number, text in lines]
    for number, text in lines:
        if wrong := _NOT_A_BASE.search(text):
            raise document.error(
                f"{excerpt(wrong[0])} at column {wrong.start() + 1} is not a nucleotide",
                "Use A, C, G and U or T, and N for an unknown base",
                number,
            )
    row = joined(lines).upper().replace("T", "U")
    if unknown := sorted(set(row) & set("IX?")):
        log.info("%s: in %s, %s is read as N", document.name, name, " and ".join(unknown))
    return re.sub("[IX?]", "N", row)


def parent_base(residue: str) -> str:
    """The letter for a residue's name in the PDB, such as 2MG or PSU."""
    if len(residue) == 1:
        return residue
    parent = nucleic_letters_3to1_extended.get(residue.upper().ljust(3), residue[-1].upper())
    return parent if parent in "ACGTU" else "N"
