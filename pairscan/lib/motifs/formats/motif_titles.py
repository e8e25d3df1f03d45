"""A motif's identifier and factor, and what they tell of its matrix."""

import re

from pairscan.lib.io.cells import SPACES, split_cells
from pairscan.lib.io.documents import Document
from pairscan.lib.motifs.raw_matrix import NUMBER, RawMatrix

_HOCOMOCO_ID = re.compile(r"(.{1,99}?)(_[A-Z]{4,5})?\.H\d\d([A-Z]+)\.")
_JASPAR_ID = re.compile(r"(MA|UN|PB|PF|PH|PL|CN|POL|MF|SA|SD)\d{3,4}(\.\d+)?")
_CONSENSUS = re.compile("[ACGTURYKMSWBDHVNX]+", re.I)


def named(document: Document, line: int, id_: str = "", name: str = "") -> RawMatrix:
    """An empty matrix. One with no identifier is named after its file."""
    id_ = id_ or document.stem
    factor = _HOCOMOCO_ID.match(name or id_)
    table = RawMatrix(document, line, id_, factor[1] if factor else name or id_)
    if hocomoco := _HOCOMOCO_ID.match(id_):
        # HOCOMOCO exports positions both as rows and as columns, but its names tell mono from di.
        table.letters, table.usual_positions = 16 if hocomoco[3] == "DI" else 4, "rows"
    elif _JASPAR_ID.fullmatch(id_):
        table.letters = 4
    return table


def titled(document: Document, line: int, title: str, rows: int = 0) -> RawMatrix:
    """From `identifier factor ...` or HOMER's title, above a matrix of so many rows."""
    title = title.lstrip('">').strip('",; \t')
    if homer := homer_name(title, rows):
        table = named(document, line, homer, re.split(r"[(/]|,Best", homer)[0])
        table.letters, table.usual_positions = 4, "rows"
        return table
    return named(document, line, *[word.strip('"') for word in title.split()[:2]])


def homer_name(title: str, rows: int) -> str:
    """HOMER writes consensus, name, threshold. The consensus is no identifier."""
    for separator in ("\t", SPACES, ";", ","):
        consensus, *rest = split_cells(title, separator) or [""]
        if not _CONSENSUS.fullmatch(consensus):
            continue
        fits = len(consensus) == rows
        end = next((i for i in range(1, len(rest)) if NUMBER.fullmatch(rest[i])), 0)
        if end and (fits or (end == 1 and consensus.isupper())):
            return " ".join(rest[:end])
    return ""
