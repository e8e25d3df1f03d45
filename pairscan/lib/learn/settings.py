"""The settings of learning one motif."""

from dataclasses import dataclass

from pairscan.lib.genome.feature import FeatureReading


@dataclass(frozen=True, kw_only=True)
class LearnSettings(FeatureReading):
    upstream: int = 50
    downstream: int = 50
    own_length: bool = False
    strand: str = "both"  # or "sense"
    kind: str = "di-pwm"  # or "pwm"
    aligned: bool | None = None  # None goes by the sequences
    seed: int = 1
