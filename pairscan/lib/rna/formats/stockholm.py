"""Reading Stockholm alignments."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

from pairscan.lib.errors import excerpt
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.notation import Lines, read_row
from pairscan.lib.rna.structure import Rna


@dataclass
class Alignment:
    """Each row and structure is kept as its lines, one from each block."""

    document: Document
    line: int
    name: str = ""
    rows: dict[str, Lines] = field(default_factory=dict)
    own_structures: dict[str, Lines] = field(default_factory=dict)
    consensus: Lines = field(default_factory=list)

    def member(self, row: str, *, bare: bool = False) -> Rna:
        structure = self.own_structures.get(row, self.consensus)
        if not structure and not bare:
            cause = f"{excerpt(row)} has no structure"
            raise self.document.error(cause, "Add a '#=GC SS_cons' line", self.line)
        return read_row(self.document, row, self.rows[row], structure)


def read_alignments(document: Document, lines: Lines) -> Iterator[Alignment]:
    for is_end, group in itertools.groupby(lines, lambda line: line[1].startswith("//")):
        if is_end:
            continue
        record = list(group)
        alignment = Alignment(document, record[0][0])
        for number, text in record:
            match text.split():
                case ["#=GF", "ID", name, *_]:
                    alignment.name = name
                case ["#=GC", tag, marks] if tag.lower() == "ss_cons":
                    alignment.consensus.append((number, marks))
                case ["#=GR", row, "SS", marks]:
                    alignment.own_structures.setdefault(row, []).append((number, marks))
                case _ if text.startswith("#"):
                    pass
                case [row, letters]:
                    alignment.rows.setdefault(row, []).append((number, letters))
                case _:
                    cause = "this is not a Stockholm row"
                    raise document.error(cause, "Give a name, spaces, then the letters", number)
        if alignment.rows:
            yield alignment
