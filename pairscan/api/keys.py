"""The config's keys as typed keyword arguments. Their defaults and meanings are the schema's."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord
    from pandas import DataFrame

    from pairscan.lib.motifs.motif import Motif

Output: TypeAlias = str | PathLike[str] | None
File: TypeAlias = str | PathLike[str] | IO[str] | IO[bytes]  # a path, a URL or an open file
Motifs: TypeAlias = "File | Motif | Iterable[File | Motif] | Mapping[str, Any] | DataFrame"
Sequences: TypeAlias = "File | Sequence[File] | Mapping[str, Any] | SeqRecord | Iterable[SeqRecord]"
Structures: TypeAlias = "File | Iterable[File] | Mapping[str, tuple[str, str] | str] | DataFrame"
Intervals: TypeAlias = "File | DataFrame"


class DownloadKeys(TypedDict, total=False):
    assembly: str
    mirror: str
    checksum: str
    soft_masked: Literal["scan", "skip"]


class GenomeKeys(DownloadKeys, total=False):
    fasta: Sequences
    annotation: Intervals
    aliases: File
    chunk_size: int
    contigs: str | Sequence[str]


class MatrixKeys(TypedDict, total=False):
    matrix_values: Literal["auto", "counts", "frequencies", "weights"]
    matrix_positions: Literal["auto", "rows", "columns"]
    motif_fasta: Literal["auto", "sites", "words"]
    skip_unreadable: bool


class ThresholdKeys(MatrixKeys, total=False):
    ratio: float
    pvalue: float
    score: float
    overrides: Mapping[str, Mapping[str, float]]
    background: Literal["uniform", "genome"] | Sequence[float]
    count_limit: int
    max_sites: int


class ScanKeys(GenomeKeys, ThresholdKeys, total=False):
    engine: Literal["auto", "automaton", "aho-corasick", "panel", "window"]


class SiteKeys(ScanKeys, total=False):
    regions: Intervals
    coordinates: Literal["auto", "0-based", "1-based"]


class AnchorKeys(ScanKeys, total=False):
    anchors: Intervals
    strand: Literal["both", "sense"]
    coordinates: Literal["auto", "0-based", "1-based"]
    anchor_point: Literal["auto", "start", "middle"]


class EnrichKeys(AnchorKeys, total=False):
    sequences: Sequences
    genes: File | Iterable[str]
    controls: "Intervals | Sequences | Iterable[str]"
    upstream: int
    downstream: int
    own_length: bool
    origin: Literal["middle", "start", "end"]
    copies: Literal["once", "each"]
    seed: int
    gene_set: str
    gene_column: str | int


class TargetKeys(AnchorKeys, total=False):
    require: Sequence[Mapping[str, str | int]]


class LearnKeys(GenomeKeys, MatrixKeys, total=False):
    motifs: Motifs
    anchors: Intervals
    controls: "Intervals | Sequences"
    start: Motifs
    kind: Literal["di-pwm", "pwm"]
    aligned: bool
    upstream: int
    downstream: int
    own_length: bool
    strand: Literal["both", "sense"]
    seed: int
    coordinates: Literal["auto", "0-based", "1-based"]
    anchor_point: Literal["auto", "start", "middle"]


class VariantKeys(ScanKeys, total=False):
    max_length: int


class HotspotKeys(ScanKeys, total=False):
    window: int


class QueryKeys(TypedDict, total=False):
    member: str
    scores: File
    isostericity: File


class SearchKeys(GenomeKeys, QueryKeys, total=False):
    circular: str | Sequence[str]
    families: File | Iterable[File]
    rounds: int
    evalue: float
    mode: Literal["sensitive", "fast"]
    pseudoknots: bool
    compare: bool
    consensus: bool
    seed: int
    skip_unreadable: bool


class AlignKeys(QueryKeys, total=False):
    family: File
    suboptimal: int
    within: float
    constraints: File
    free_linker: bool
    centroid: bool
    band: Literal["auto", "exact"] | int
    anchor_length: int


class CompareKeys(TypedDict, total=False):
    method: Literal["align", "local", "core", "edit", "sequence"]
    costs: File
    level: Literal["bases", "coarse", "multiscale"]
    fusions: int
    gap_opening: float
    strategy: Literal["auto", "zhang-shasha", "klein", "optimal"]
    small_in_large: bool
    constraints: File
    alignments: Literal["auto", "all", "nearest"]
    skip_unreadable: bool


class ConsensusKeys(TypedDict, total=False):
    min_index: float
    lone_hairpins: bool
    complete: bool
    shuffles: int
    seed: int
    sample: int


class FitKeys(TypedDict, total=False):
    seed: int
