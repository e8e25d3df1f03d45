"""The files that the report is made from. Its rule declares each one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pairscan.lib.genome.store import Genome


@dataclass(frozen=True)
class ScanFiles:
    summary: Path
    bed: Path | None = None
    density: Path | None = None


@dataclass(frozen=True)
class EnrichmentFiles:
    motifs: Path
    windows: Path
    findings: Path
    sites: Path
    pairs: Path
    profiles: Path


@dataclass(frozen=True)
class LearnFiles:
    motif: Path
    evaluation: Path


@dataclass(frozen=True)
class VariantFiles:
    effects: Path
    summary: Path
    alleles: Path


@dataclass(frozen=True)
class HomologyFiles:
    hits: Path
    alignments: Mapping[str, str]  # as Stockholm, by each query's file name
    evalue: float
    is_annotated: bool


@dataclass(frozen=True)
class CompareFiles:
    pairs: Path
    alignments: Path
    heat_map: Path


@dataclass(frozen=True)
class ConsensusFiles:
    structures: Path
    stems: Path
    verdict: Path


@dataclass(frozen=True, kw_only=True)
class Contents:
    """An analysis goes by the name of its folder."""

    results: Path
    genome: Genome | None
    plans: Path | None
    scan: ScanFiles | None
    hotspots: Path | None
    homology: HomologyFiles | None
    enrichment: Sequence[EnrichmentFiles]
    analyses: Mapping[str, Mapping[str, Any]]  # the keys of each enrichment analysis
    targets: Sequence[Path]
    learn: Sequence[LearnFiles]
    variants: Sequence[VariantFiles]
    align: Sequence[Path]
    fit: Sequence[Path]
    compare: Sequence[CompareFiles]
    consensus: Sequence[ConsensusFiles]
