"""Objects in memory as the text of a file, so that they meet the same readers and checks."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from pairscan.lib.errors import InputError, excerpt, setting

_NOT_A_BASE = re.compile(r"[^ACGTUNRYKMSWBDHVX\s]", re.IGNORECASE | re.ASCII)


def as_text(key: str, value: Any) -> Iterator[str]:
    """The file that `value` stands for under this key."""
    writer, expected = _WRITERS.get(key, (None, ""))
    refusal = InputError(
        setting(key),
        f"this {type(value).__name__} cannot be read",
        f"Give a path, a URL or an open file{expected and f', or {expected}'}",
    )
    if writer is None:
        raise refusal
    try:
        yield from writer(value)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise refusal from error


def _title(name: object) -> str:
    if not re.fullmatch(r"\S+", text := str(name)):
        raise InputError(f"the name {excerpt(text)}", "it is empty or has a space", "Rename it")
    return f">{text}\n"


def _letters(sequence: Any) -> str:
    sequence = getattr(sequence, "seq", sequence)
    if isinstance(sequence, str):
        return sequence
    return str(sequence.__bytes__(), "latin-1")  # Biopython's Seq, or bytes


def _fasta(sequences: Any) -> Iterator[str]:
    if hasattr(sequences, "seq"):
        sequences = [sequences]
    named = sequences.items() if hasattr(sequences, "items") else ((r.id, r) for r in sequences)
    for name, sequence in named:
        if wrong := _NOT_A_BASE.search(letters := _letters(sequence)):
            cause = f"{excerpt(wrong[0])} at position {wrong.start() + 1} is not a nucleotide"
            raise InputError(f"sequence {excerpt(str(name))}", cause, "Use only IUPAC letters")
        yield from (_title(name), letters, "\n")


def _dot_bracket(structures: Any) -> Iterator[str]:
    if not isinstance(structures, Mapping):
        rows = structures[["name", "sequence", "structure"]].itertuples(index=False)
    else:
        rows = ((n, *(s if isinstance(s, tuple | list) else [s])) for n, s in structures.items())
    for name, *lines in rows:
        yield _title(name) + "".join(f"{_letters(line)}\n" for line in lines)


def _matrices(motifs: Any) -> Iterator[str]:
    if hasattr(motifs, "columns"):  # as `learn` gives it
        motifs = {"learned": motifs}
    if hasattr(motifs, "counts"):  # Biopython's
        name = motifs.name or "motif"
        identifier = getattr(motifs, "matrix_id", None) or name
        yield f"{_title(identifier)[:-1]} {name}\n"
        yield from (f"{base} {' '.join(map(str, row))}\n" for base, row in motifs.counts.items())
        return
    for name, matrix in motifs.items():
        yield _title(name)
        if hasattr(matrix, "columns"):
            if all(isinstance(label, str) for label in matrix.columns):
                yield " ".join(matrix.columns) + "\n"
            elif all(isinstance(label, str) for label in matrix.index):
                matrix = dict(zip(matrix.index, matrix.to_numpy(), strict=True))
            matrix = matrix.to_numpy() if hasattr(matrix, "columns") else matrix
        rows = matrix.items() if isinstance(matrix, Mapping) else (("", row) for row in matrix)
        yield from (f"{label} {' '.join(str(float(x)) for x in row)}\n" for label, row in rows)


def _bed(intervals: Any) -> Iterator[str]:
    table = intervals[["chrom", "start", "end"]].assign(
        name=intervals.get("name", "."), score=0, strand=intervals.get("strand", ".")
    )
    yield table.to_csv(sep="\t", index=False, header=False, na_rep=".")


def _vcf(variants: Any) -> Iterator[str]:
    table = variants.rename(columns=lambda name: name.lower().lstrip("#"))
    table = table.assign(id=table.get("id", "."))[["chrom", "pos", "id", "ref", "alt"]]
    yield table.to_csv(sep="\t", index=False, na_rep=".")


def _names(genes: Iterable[object]) -> Iterator[str]:
    if hasattr(genes, "to_csv") and hasattr(genes, "columns"):
        yield genes.to_csv(sep="\t", index=False)
    else:
        yield from (f"{gene}\n" for gene in genes)


def _controls(controls: Any) -> Iterator[str]:
    if hasattr(controls, "columns"):
        return _bed(controls) if "chrom" in controls.columns else _names(controls)
    if isinstance(controls, Mapping):
        return _fasta(controls)
    items = list(controls)
    return _fasta(items) if all(hasattr(item, "seq") for item in items) else _names(items)


_WRITERS: dict[str, tuple[Callable[[Any], Iterator[str]], str]] = {
    **dict.fromkeys(("fasta", "sequences"), (_fasta, "{name: bases}, or Biopython's records")),
    **dict.fromkeys(
        ("queries", "query", "structures"), (_dot_bracket, "{name: (bases, dot-bracket)}")
    ),
    **dict.fromkeys(("anchors", "annotation"), (_bed, "a DataFrame with chrom, start and end")),
    **dict.fromkeys(
        ("motifs", "start"), (_matrices, "what `read_motifs` gives, or {name: matrix}")
    ),
    "vcf": (_vcf, "a DataFrame with chrom, pos, ref and alt"),
    "genes": (_names, "a list of names"),
    "controls": (_controls, "what `anchors`, `sequences` or `genes` takes"),
}
