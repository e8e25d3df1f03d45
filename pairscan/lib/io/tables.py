"""Result tables: tab-separated text with one header line."""

import csv
import gzip
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

Columns = Mapping[str, type]
Row = Sequence[object]
# A step's results, by the names of their files. Each is text in pieces, made as it is read.
Files = Mapping[str, Iterable[str]]


def typed_columns(header: str) -> Columns:
    """`start:int pvalue:float name` has a column of each type."""
    kinds = {"": str, "int": int, "float": float, "bool": bool}
    parts = (word.partition(":") for word in header.split())
    return {name: kinds[kind] for name, _, kind in parts}


@dataclass(frozen=True)
class Table:
    """Iterating gives its text, the header first."""

    columns: Columns
    body: Iterable[str]  # whole lines, any number at a time

    @classmethod
    def of_rows(cls, columns: Columns, rows: Iterable[Row]) -> "Table":
        return cls(columns, ("\t".join(map(str, row)) + "\n" for row in rows))

    def __iter__(self) -> Iterator[str]:
        yield "\t".join(self.columns) + "\n"
        yield from self.body


def open_table(path: str | Path) -> IO[str]:
    if str(path).endswith(".gz"):
        return gzip.open(path, "rt", encoding="utf-8", newline="\n")
    return open(path, encoding="utf-8", newline="\n")


def rows_of(path: str | Path) -> Iterator[dict[str, str]]:
    csv.field_size_limit(1 << 30)
    with open_table(path) as stream:
        yield from csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
