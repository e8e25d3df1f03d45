"""From an analysis's settings to its method, with the limits that each method has."""

import logging
from collections.abc import Sequence
from typing import Literal

from pairscan.lib.errors import InputError
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.compare.costs import ribosum_costs, unit_costs
from pairscan.lib.rna.compare.edit_costs import (
    coarse_edit_costs,
    scored_edit_costs,
    unit_edit_costs,
)
from pairscan.lib.rna.compare.edit_methods import (
    CommonCore,
    MultiScale,
    RootedDistance,
    TreeDistance,
)
from pairscan.lib.rna.compare.methods import Method, SequenceAlignment, Structures, TreeAlignment
from pairscan.lib.rna.compare.settings import CompareSettings
from pairscan.lib.rna.constraints import read_constraints
from pairscan.lib.rna.structure import Rna, nested_part

log = logging.getLogger(__name__)

MAX_STRUCTURES, MAX_STRUCTURE_LENGTH, MAX_SEQUENCE_LENGTH = 5000, 5000, 200_000
MAX_BYTES, MAX_HOURS = 1_500_000_000, 24
_KNOTS_NAMED = 5


def make_method(
    where: str,
    rnas: Sequence[Rna],
    settings: CompareSettings,
    *,
    costs: Document | None = None,
    constraints: Document | Literal["auto"] | None = None,
) -> Method:
    """`where` names the analysis in messages."""
    is_plain = settings.method == "sequence"
    _check_sizes(where, rnas, MAX_SEQUENCE_LENGTH if is_plain else MAX_STRUCTURE_LENGTH)
    whole = [rna.with_arcs([]) for rna in rnas] if is_plain else rnas
    nested = [rna.with_arcs(nested_part(rna.arcs)) for rna in whole]
    if constraints == "auto":
        structures = Structures(nested, {}, whole)
    else:
        _warn_of_knots(whole, nested)
        structures = Structures(
            nested, read_constraints(constraints, nested) if constraints else {}
        )
    method = _method(structures, settings, costs)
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


def _method(structures: Structures, settings: CompareSettings, costs: Document | None) -> Method:
    name, unit = settings.method, settings.costs == "unit"
    scores = unit_costs(reward=name in ("local", "core")) if unit else ribosum_costs(costs)
    if settings.level == "coarse":
        edit_costs = coarse_edit_costs()
    elif name == "edit":
        edit_costs = unit_edit_costs() if unit else scored_edit_costs(scores)
    elif name == "core":
        return CommonCore(structures, scores)
    elif name == "sequence":
        return SequenceAlignment(structures, scores, "whole")
    elif name == "local":
        return TreeAlignment(structures, scores, "within" if settings.small_in_large else "local")
    else:
        return TreeAlignment(structures, scores, "whole")
    if settings.level == "multiscale":
        return MultiScale(structures, edit_costs, settings)
    kind = RootedDistance if settings.gap_opening or settings.fusions else TreeDistance
    return kind(structures, edit_costs, settings)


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


def _warn_of_knots(rnas: Sequence[Rna], nested: Sequence[Rna]) -> None:
    notes = []
    for rna, part in zip(rnas, nested, strict=True):
        if left_out := sorted(set(rna.arcs) - set(part.arcs)):
            notes.append(f"{rna.name} {', '.join(f'{i + 1}-{j + 1}' for i, j in left_out)}")
    if notes:
        more = len(notes) - _KNOTS_NAMED
        log.warning(
            "Only nested parts are compared; an analysis with `constraints: auto` also aligns "
            "pseudoknots. These arcs are left out: %s",
            "; ".join(notes[:_KNOTS_NAMED]) + f"; and more in {more} others" * (more > 0),
        )
