"""The settings of a scan, and what they mean for each motif."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pairscan.lib.arrays import Floats
from pairscan.lib.errors import setting
from pairscan.lib.motifs.distribution import UNIFORM
from pairscan.lib.motifs.motif import Motif, motifs_called
from pairscan.lib.motifs.plan import Threshold

DEFAULT_THRESHOLD = Threshold("pvalue", 1e-4)


@dataclass(frozen=True, kw_only=True)
class ScanSettings:
    ratio: float | None = None
    pvalue: float | None = None
    score: float | None = None
    # For a motif's identifier, or else a factor's name: one kind of threshold, and its value.
    overrides: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    background: str | Sequence[float] = "uniform"
    count_limit: int = 1_000_000
    engine: str = "auto"

    def base_frequencies(self, composition: Floats) -> Floats:
        """`composition` is the genome's."""
        if isinstance(self.background, str):
            return {"uniform": UNIFORM, "genome": composition}[self.background]
        return np.array([share / sum(self.background) for share in self.background])

    def thresholds(self, motifs: Sequence[Motif]) -> list[Threshold]:
        for label in self.overrides:
            motifs_called(motifs, label, setting(f"overrides.{label}"))
        given = {"ratio": self.ratio, "pvalue": self.pvalue, "score": self.score}
        common = {kind: value for kind, value in given.items() if value is not None}
        chosen = (self.overrides.get(m.id) or self.overrides.get(m.name) or common for m in motifs)
        return [Threshold(*next(iter(own.items()), DEFAULT_THRESHOLD)) for own in chosen]
