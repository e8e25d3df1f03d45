"""The settings of one end-to-end alignment."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class AlignSettings:
    band: int | str = "auto"  # a reach in bases, "auto" or "exact"
    anchor_length: int = 0
    suboptimal: int = 0
    within: float | None = None
    free_linker: bool = False
    centroid: bool = False
    member: str | None = None
