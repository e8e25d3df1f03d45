"""From an analysis's settings to its method, with the limits that each method has."""

import logging
from collections.abc import Sequence

from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.compare.constraints import read_constraints
from pairscan.lib.rna.compare.costs import ribosum_costs, unit_costs
from pairscan.lib.rna.compare.edit_costs import (
    coarse_edit_costs,
    scored_edit_costs,
    unit_edit_costs,
)
from pairscan.lib.rna.compare.methods import Method, SequenceAlignment, TreeAlignment, TreeDistance
from pairscan.lib.rna.compare.settings import CompareSettings
from pairscan.lib.rna.structure import Rna, nested_part

log = logging.getLogger(__name__)

MAX_STRUCTURES, MAX_STRUCTURE_LENGTH, MAX_SEQUENCE_LENGTH = 5000, 5000, 200_000
MAX_BYTES, MAX_HOURS = 1_500_000_000, 24


def make_method(
    where: str,
    rnas: Sequence[Rna],
    settings: CompareSettings,
    *,
    costs: Document | None = None,
    constraints: Document | None = None,
) -> Method:
    """`where` names the analysis in messages."""
    name, unit = settings.method, settings.costs == "unit"
    _check_sizes(where, rnas, MAX_SEQUENCE_LENGTH if name == "sequence" else MAX_STRUCTURE_LENGTH)
    rnas = [rna.with_arcs([]) for rna in rnas] if name == "sequence" else _nested(rnas)
    fixed = read_constraints(constraints, rnas) if constraints else {}
    scores = unit_costs(reward=name == "local") if unit else ribosum_costs(costs)
    method: Method
    if settings.level == "coarse":
        method = TreeDistance(
            rnas, fixed, coarse_edit_costs(), coarse=True, whole_subtrees=name == "align"
        )
    elif name == "edit":
        edit_costs = unit_edit_costs() if unit else scored_edit_costs(scores)
        method = TreeDistance(rnas, fixed, edit_costs, coarse=False, whole_subtrees=False)
    elif name == "sequence":
        method = SequenceAlignment(rnas, fixed, scores, "whole")
    elif name == "local":
        method = TreeAlignment(
            rnas, fixed, scores, "within" if settings.small_in_large else "local"
        )
    else:
        method = TreeAlignment(rnas, fixed, scores, "whole")
    seconds, size = method.need()
    if size > MAX_BYTES:
        cause = f"its largest pair would take {size / 1e9:.1f} GB, over {MAX_BYTES / 1e9:g}"
        raise InputError(where, cause, "Use `method: edit` or `level: coarse`")
    if seconds > 3600 * MAX_HOURS:
        cause = f"it would take about {seconds / 3600:.0f} CPU hours, over {MAX_HOURS}"
        raise InputError(
            where, cause, "Use `level: coarse` to find groups, then compare within each"
        )
    return method


def _check_sizes(where: str, rnas: Sequence[Rna], longest: int) -> None:
    if not 2 <= len(rnas) <= MAX_STRUCTURES:
        cause = f"it needs from 2 to {MAX_STRUCTURES:,} structures, and has {len(rnas):,}"
        raise InputError(where, cause, "Add another" if len(rnas) < 2 else "Split the set")
    for rna in rnas:
        if not 1 <= len(rna) <= longest:
            cause = (
                f"{rna.name} has {len(rna):,} bases, and this method takes from 1 to {longest:,}"
            )
            raise InputError(where, cause, "Leave it out, or compare its domains")


def _nested(rnas: Sequence[Rna]) -> list[Rna]:
    nested, notes = [rna.with_arcs(nested_part(rna.arcs)) for rna in rnas], []
    for rna, part in zip(rnas, nested, strict=True):
        if left_out := sorted(set(rna.arcs) - set(part.arcs)):
            notes.append(f"{rna.name} {', '.join(f'{i + 1}-{j + 1}' for i, j in left_out)}")
    if notes:
        log.warning("Only nested parts are compared. These arcs are left out: %s", "; ".join(notes))
    return nested
