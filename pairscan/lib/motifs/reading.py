"""The settings that decide how motif files are read."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class MotifReading:
    matrix_values: str = "auto"
    matrix_positions: str = "auto"
    motif_fasta: str = "auto"
    skip_unreadable: bool = False


BY_CONTENT = MotifReading()
