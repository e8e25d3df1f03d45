"""The settings of a homology search."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    evalue: float = 0.01
    mode: str = "sensitive"  # or "fast"
    pseudoknots: bool = True
    member: str | None = None
    rounds: int = 1
    seed: int = 1
    skip_unreadable: bool = False
