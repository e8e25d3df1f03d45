"""The table by which a user judges thresholds before scanning."""

from collections.abc import Iterator, Sequence

import numpy as np

from pairscan.lib.genome.store import Genome
from pairscan.lib.io.tables import Row, Table, typed_columns
from pairscan.lib.motifs.plan import Plan

COLUMNS = typed_columns(
    "motif name kind length:int threshold:float pvalue:float valid_words:int expected_sites:float "
    "engine exact:bool resolution:float"
)


def expected_sites(plans: Sequence[Plan], genome: Genome | None) -> list[float]:
    if not genome:
        return [np.nan] * len(plans)
    known = genome.known_bases / max(int(genome.lengths.sum()), 1)
    lengths = {plan.motif.length for plan in plans}
    windows = {n: 2 * known * np.maximum(genome.lengths - n + 1, 0).sum() for n in lengths}
    return [plan.pvalue * windows[plan.motif.length] for plan in plans]


def summary_table(plans: Sequence[Plan], genome: Genome | None) -> Table:
    return Table.of_rows(COLUMNS, _rows(plans, genome))


def _rows(plans: Sequence[Plan], genome: Genome | None) -> Iterator[Row]:
    for plan, expected in zip(plans, expected_sites(plans, genome), strict=True):
        motif, threshold = plan.motif, f"{plan.threshold:.10f}".rstrip("0").rstrip(".")
        yield (
            *(motif.id, motif.name, motif.kind, motif.length, threshold),
            *(f"{plan.pvalue:.6g}", plan.valid_words, f"{expected:.6g}"),
            *(plan.engine, str(plan.exact).lower(), f"{plan.resolution:.2g}"),
        )
