"""Words or windows: choosing each motif's engine by what it would cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pairscan.lib.arrays import Floats
from pairscan.lib.motifs.cores import Core, best_core, core_words
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.motifs.site_chance import EVEN_PAIRS
from pairscan.lib.native import cpu
from pairscan.lib.native.simd import LANES
from pairscan.lib.scan.loss_tables import steps_of

# Nanoseconds. Only their ratios matter; NEON's is taken from its register width.
_STEP = {"avx512vbmi": 0.5, "avx512": 0.5, "avx2": 0.6, "neon": 1.5, "portable": 40.0}
_AUTOMATON_PER_BASE = 1.0
_CANDIDATE, _CANDIDATE_PER_BASE = 28.0, 0.6
# Beyond this a core's words take more memory than they can save time.
_MAX_PASS_RATE = 0.01


def with_engines(plans: Sequence[Plan], engine: str, pairs: Floats = EVEN_PAIRS) -> list[Plan]:
    """`pairs` are the genome's dinucleotide frequencies."""
    if engine == "window":
        return list(plans)
    cores = {p: best_core(p.motif.matrix, p.cutoff, pairs) for p in plans if p.engine != "none"}
    cores = {plan: core for plan, core in cores.items() if core.pass_rate <= _MAX_PASS_RATE}
    if engine == "auto":
        savings = {plan: _saving(plan, core) for plan, core in cores.items()}
        cores = {plan: core for plan, core in cores.items() if savings[plan] > 0}
        if sum(savings[plan] for plan in cores) < _AUTOMATON_PER_BASE:
            return list(plans)
        engine = "automaton"
    return [by_words(plan, cores[plan], engine) if plan in cores else plan for plan in plans]


def _saving(plan: Plan, core: Core) -> float:
    """The time that words save over windows, for each base and both strands."""
    matrix = plan.motif.matrix
    windows = steps_of(matrix, plan.cutoff).cost * _STEP[cpu.VECTOR_PATH] / LANES
    words = core.pass_rate * (_CANDIDATE + _CANDIDATE_PER_BASE * matrix.length)
    return 2 * (windows - words)


def by_words(plan: Plan, core: Core, engine: str) -> Plan:
    words = core_words(plan.motif.matrix, plan.cutoff, core.offset).astype(np.int32)
    return replace(plan, engine=engine, core_offset=core.offset, cores=words)
