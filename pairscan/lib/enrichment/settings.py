"""The settings of one enrichment analysis."""

from dataclasses import dataclass

from pairscan.lib.genome.feature import FeatureReading


@dataclass(frozen=True, kw_only=True)
class EnrichmentSettings(FeatureReading):
    upstream: int = 500
    downstream: int = 500
    strand: str = "both"  # or "sense"
    copies: str = "once"  # or "each"
    seed: int = 1
    gene_set: str | None = None
    gene_column: str | None = None
    own_length: bool = False
    origin: str = "middle"  # or "start", "end"

    @property
    def sense_only(self) -> bool:
        return self.strand == "sense"
