"""A structure made ready for alignment, within a budget of work."""

import logging
from dataclasses import dataclass, replace

from pairscan.lib.errors import InputError
from pairscan.lib.rna.align.decomposition import Bag, width, work
from pairscan.lib.rna.align.members import Members
from pairscan.lib.rna.align.model import Model, build_model
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.profile import profile_model
from pairscan.lib.rna.align.scoring import Scoring
from pairscan.lib.rna.align.states import state_count
from pairscan.lib.rna.align.waves import decompose
from pairscan.lib.rna.structure import Arc, Rna, helices, nested_part

log = logging.getLogger(__name__)

MIN_QUERY_LENGTH, MAX_QUERY_LENGTH = 10, 4000
MAX_ALIGNED_LENGTH = (
    1000  # a longer query is aligned by its sequence, and then scored with its pairs
)
# How far a position may move from the filter's alignment: the first that the budget allows.
REACHES = (7, 3, 2)
# Table cells for one alignment, for each base of the query.
CELLS_PER_BASE = 30_000
_MAX_HELICES_TRIED = 30


@dataclass(frozen=True, eq=False)
class Query:
    rna: Rna
    model: Model
    bags: list[Bag]  # none for a query that is too long for the aligner
    reach: int
    left_out: list[Arc]
    normaliser: float
    single: Model  # of `rna` alone, which for a family is its consensus
    members: Members  # those that the user gave
    scoring: Scoring


def check_length(
    rna: Rna, shortest: int = MIN_QUERY_LENGTH, longest: int = MAX_QUERY_LENGTH
) -> None:
    if not shortest <= len(rna) <= longest:
        remedy = "Give its domains, one query each" if len(rna) > longest else "Give more of it"
        cause = f"it has {len(rna)} bases, and the limits are {shortest} and {longest}"
        raise InputError(f"query {rna.name}", cause, remedy)


def prepare_query(
    rna: Rna,
    scoring: Scoring,
    members: Members | None = None,
    *,
    pseudoknots: bool = True,
    cells_per_base: int = CELLS_PER_BASE,
) -> Query:
    members = members or Members.of_alignments([(rna.bases, range(len(rna)))])
    if not rna.arcs:
        log.warning("%s has no pair, so it is aligned on sequence alone", rna.name)
    if not scoring.discrepancies and set(rna.families.values()) - {"cWW"}:
        log.warning("%s has typed pairs; set `isostericity` to score them by family", rna.name)
    wanted = list(rna.arcs) if pseudoknots else nested_part(rna.arcs)
    if len(rna) > MAX_ALIGNED_LENGTH:
        log.info("%s: %d bases, so it is sought by its sequence", rna.name, len(rna))
        single = build_model(rna.with_arcs(wanted), scoring)
        return with_members(Query(rna, single, [], 0, [], 0.0, single, members, scoring))
    budget = cells_per_base * max(len(rna), 100)
    arcs, bags = _affordable(len(rna), wanted, budget)
    reach = next((r for r in REACHES if _work(bags, r) <= budget), REACHES[-1])
    left_out = sorted(set(wanted) - set(arcs))
    log.log(
        logging.WARNING if reach == REACHES[-1] else logging.INFO,
        "%s: %d bases, %d arcs, decomposition of width %d, band of %d each way%s",
        *(rna.name, len(rna), len(arcs), width(bags), reach),
        "" if reach == REACHES[0] else f" (narrowed from {REACHES[0]} to fit the budget)",
    )
    if left_out:
        listed = ", ".join(f"{left + 1}-{right + 1}" for left, right in left_out)
        log.warning(
            "%s is too tangled to align whole; these arcs are left out: %s", rna.name, listed
        )
    single = build_model(rna.with_arcs(arcs), scoring)
    return with_members(Query(rna, single, bags, reach, left_out, 0.0, single, members, scoring))


def with_members(query: Query, more: Members | None = None) -> Query:
    """The query with the profile of its own members, and of these."""
    members = query.members.joined(more) if more else query.members
    arcs = [(left, right) for left, right in query.single.arcs.tolist()]
    model = profile_model(query.single, query.rna.with_arcs(arcs), members, query.scoring)
    normaliser = Normaliser(query.bags, arcs).bits(model) if query.bags else 0.0
    return replace(query, model=model, normaliser=normaliser)


def _work(bags: list[Bag], reach: int) -> int:
    return work(bags, state_count(2 * reach + 1))


def _affordable(length: int, arcs: list[Arc], budget: int) -> tuple[list[Arc], list[Bag]]:
    """Keep the nested part, and add the other helices, longest first, while the budget holds."""
    kept = nested_part(arcs)
    extra = sorted(helices(set(arcs) - set(kept)), key=len, reverse=True)
    if len(extra) <= _MAX_HELICES_TRIED:
        bags = decompose(length, arcs)
        if not extra or _work(bags, REACHES[-1]) <= budget:
            return arcs, bags
    bags = decompose(length, kept)
    for helix in extra[:_MAX_HELICES_TRIED]:
        trial = sorted(kept + helix)
        if _work(trial_bags := decompose(length, trial), REACHES[-1]) <= budget:
            kept, bags = trial, trial_bags
    return kept, bags
