"""The settings of one comparison."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CompareSettings:
    method: str = "align"
    costs: str = "ribosum"  # or "unit"; any other value stands for the user's file
    level: str = "bases"
    small_in_large: bool = False
    strategy: str = "auto"
    gap_opening: float = 0.0
    fusions: int = 0
    alignments: str = "auto"
    skip_unreadable: bool = False
