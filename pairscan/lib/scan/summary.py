"""The table by which a user judges thresholds before scanning."""

from collections.abc import Iterator, Sequence

import numpy as np

from pairscan.lib.io.tables import Row, Table, typed_columns
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.scan.scope import Scope

COLUMNS = typed_columns(
    "motif name kind length:int threshold:float pvalue:float valid_words:int expected_sites:float "
    "engine exact:bool resolution:float"
)


def expected_sites(plans: Sequence[Plan], scope: Scope | None) -> list[float]:
    if not scope:
        return [np.nan] * len(plans)
    known = scope.genome.known_bases / max(int(scope.genome.lengths.sum()), 1)
    windows = {n: 2 * known * scope.windows(n) for n in {plan.motif.length for plan in plans}}
    return [plan.pvalue * windows[plan.motif.length] for plan in plans]


def summary_table(plans: Sequence[Plan], scope: Scope | None) -> Table:
    return Table.of_rows(COLUMNS, _rows(plans, scope))


def _rows(plans: Sequence[Plan], scope: Scope | None) -> Iterator[Row]:
    for plan, expected in zip(plans, expected_sites(plans, scope), strict=True):
        motif, threshold = plan.motif, f"{plan.threshold:.10f}".rstrip("0").rstrip(".")
        yield (
            *(motif.id, motif.name, motif.kind, motif.length, threshold),
            *(f"{plan.pvalue:.6g}", plan.valid_words, f"{expected:.6g}"),
            *(plan.engine, str(plan.exact).lower(), f"{plan.resolution:.2g}"),
        )
