"""The settings of one prediction of a common structure."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ConsensusSettings:
    min_index: float = 0.7
    lone_hairpins: bool = False
    complete: bool = False
    shuffles: int = 0
    seed: int = 1
    sample: int = 10
