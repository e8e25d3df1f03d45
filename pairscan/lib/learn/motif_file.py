"""A learned motif's file, in HOCOMOCO's layout."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from pairscan.lib.io.tables import Table, typed_columns
from pairscan.lib.motifs.matrix import Matrix

_COLUMNS = typed_columns(" ".join(f"{a}{b}:float" for a, b in itertools.product("ACGT", repeat=2)))


@dataclass(frozen=True)
class _MotifTable(Table):
    title: str

    def __iter__(self) -> Iterator[str]:
        yield f">{self.title}\n"
        yield from self.body


def motif_table(name: str, matrix: Matrix | None) -> Table:
    """With no motif there is a title and no row, which no scan will take."""
    rows = [] if matrix is None else matrix.weights.reshape(-1, 16).tolist()
    body = ["\t".join(f"{weight:.6f}" for weight in row) + "\n" for row in rows]
    return _MotifTable(_COLUMNS, body, name if body else f"{name} (no motif was found)")
