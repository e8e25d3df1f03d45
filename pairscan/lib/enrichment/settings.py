"""The settings of one enrichment analysis."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class EnrichmentSettings:
    upstream: int = 500
    downstream: int = 500
    strand: str = "both"  # or "sense"
    copies: str = "once"  # or "each"
    seed: int = 1

    @property
    def sense_only(self) -> bool:
        return self.strand == "sense"
