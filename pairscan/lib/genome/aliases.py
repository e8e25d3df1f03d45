"""Tables of the other names of contigs: UCSC's chromAlias, and NCBI's assembly report."""

from typing import NamedTuple

from pairscan.lib.io.documents import Document
from pairscan.lib.io.sheets import text_rows

_NOT_PRIMARY = ("alt-scaffold", "fix-patch", "novel-patch")
_SOURCES = {"assembly", "ensembl", "genbank", "refseq", "ucsc", "ncbi"}


class Aliases(NamedTuple):
    """The names of one contig."""

    names: set[str]
    is_alternate: bool = False


def read_aliases(document: Document) -> list[Aliases]:
    groups = []
    for row in text_rows(document):
        names, role = row.cells, ""
        if len(names) == 10 and names[5] in ("=", "<>"):
            # Only a whole chromosome goes by the name of its molecule.
            role = names[1]
            names = [names[i] for i in (0, 4, 6, 9, 2 * (role == "assembled-molecule"))]
        elif len(names) == 3 and set(names[2].split(",")) <= _SOURCES:  # the database's own table
            names = names[:2]
        if not row.is_remark:
            groups.append(Aliases(set(names) - {"", "na"}, role in _NOT_PRIMARY))
    return groups
