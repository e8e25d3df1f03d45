"""Fit pairscan/lib/rna/data/costs.txt to Rfam seed alignments, by maximum likelihood.

    python -m benchmarks.fit_costs [--write]

Every third family is held out while the gain over plain RIBOSUM is measured. The costs that are
written are then fitted on all families. The homology benchmark is never read.
"""

import argparse
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from benchmarks.families import Example, examples
from benchmarks.setting import DATA
from pairscan.lib.arrays import Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align import scoring
from pairscan.lib.rna.align.model import (
    CONTEXTS,
    DELETED,
    SKIPPED,
    Model,
    base_chances,
    contexts,
    pair_chances,
    with_gaps,
)
from pairscan.lib.rna.align.normaliser import Normaliser
from pairscan.lib.rna.align.query import prepare_query

SEED = 1
Costs = Mapping[str, float]


def plain_ribosum() -> dict[str, float]:
    """Unsoftened scores, and the gap costs of RSEARCH (Klein and Eddy 2003)."""
    costs = dict.fromkeys(scoring.default_scoring().costs, 0.0)
    costs |= {name: 10.0 for name in costs if "_open" in name}
    return costs | {name: 5.0 for name in costs if "_extend" in name} | {"skip_doubling": 5.0}


class Counts:
    """How often the reference alignments of one query use each entry of its model, on average."""

    def __init__(self, example: Example) -> None:
        query = prepare_query(example.query, scoring.default_scoring())
        rna = example.query.with_arcs(map(tuple, query.model.arcs.tolist()))
        self.model, self.contexts = query.model, contexts(rna)
        self.normaliser = Normaliser(query.bags, rna.arcs)
        self.uses = Model._make(np.zeros(array.shape) for array in self.model)
        self.bases, self.pairs = np.zeros((len(CONTEXTS), 5, 5)), np.zeros((5, 5, 5, 5))
        share = 1 / len(example.homologs)
        for bases, mapping in example.homologs:
            symbols = self._count_gaps(np.array(mapping), share)
            symbols = np.where(symbols == 0, bases[mapping], symbols)
            left, right = self.model.arcs.T
            np.add.at(
                self.uses.arc_bonus, (np.arange(len(left)), symbols[left], symbols[right]), share
            )
            whole = (symbols[left] < N) & (symbols[right] < N)
            left, right = left[whole], right[whole]
            np.add.at(
                self.pairs,
                (rna.bases[left], rna.bases[right], symbols[left], symbols[right]),
                share,
            )
            alone = np.setdiff1d(np.flatnonzero(symbols < N), [left, right])
            np.add.at(
                self.bases, (self.contexts[0][alone], rna.bases[alone], symbols[alone]), share
            )
        self.uses.arc_bonus[:, :DELETED, :DELETED] = 0

    def _count_gaps(self, mapping: Ints, share: float) -> Ints:
        matched, uses = np.flatnonzero(mapping >= 0), self.uses
        symbols = np.where(mapping >= 0, 0, DELETED)
        symbols[: matched[0]] = symbols[matched[-1] + 1 :] = SKIPPED
        if matched[0]:
            uses.skip_start[matched[0]] -= share
        if matched[-1] + 1 < len(mapping):
            uses.skip_end[matched[-1] + 1] -= share
        for i in np.flatnonzero(symbols == DELETED):
            (uses.delete_extend if symbols[i - 1] == DELETED else uses.delete_open)[i] -= share
        inserted = np.diff(mapping[matched]) - 1
        uses.insert_open[matched[1:]] -= share * (inserted > 0)
        uses.insert_extend[matched[1:]] -= share * np.maximum(inserted - 1, 0)
        return symbols

    def gap_bits(self, costs: Costs) -> float:
        model = with_gaps(self.model, *self.contexts, costs)
        used = sum(np.vdot(uses, scores) for uses, scores in zip(self.uses, model, strict=True))
        return float(used) - self.normaliser.bits(model)


def substitution_bits(counts: Sequence[Counts], costs: Costs) -> float:
    trial = replace(scoring.default_scoring(), costs=costs)
    bases = np.sum([own.bases for own in counts], axis=0)[:, :N, :N]
    pairs = np.sum([own.pairs for own in counts], axis=0)[:N, :N, :N, :N].reshape(16, 16)
    bits = np.vdot(bases, np.log2(4 * base_chances(trial))) + np.vdot(
        pairs, np.log2(16 * pair_chances(trial))
    )
    return float(bits) / len(counts)


def gap_bits(counts: Sequence[Counts], costs: Costs) -> float:
    return float(np.mean([own.gap_bits(costs) for own in counts]))


def fit(counts: Sequence[Counts]) -> dict[str, float]:
    """Substitutions and gaps add up separately, so each has its own search."""
    names = list(scoring.default_scoring().costs)
    shares = {name: (0.2, 0.001, 0.999) for name in names if name.startswith("share")}
    gaps = {
        name: (5.0, 0.5, 20.0) if "_open" in name else (1.0, 0.1, 10.0)
        for name in names
        if name not in shares
    }
    gaps |= {name: (0.0, -10.0, 10.0) for name in gaps if name.startswith("arc")}
    return _maximise(lambda costs: substitution_bits(counts, costs), shares, 1e-6) | _maximise(
        lambda costs: gap_bits(counts, costs), gaps, 3e-3
    )


def _maximise(
    objective: Callable[[Costs], float],
    ranges: Mapping[str, tuple[float, float, float]],
    step: float,
) -> dict[str, float]:
    result = minimize(
        lambda values: -objective(dict(zip(ranges, values, strict=True))),
        [start for start, _, _ in ranges.values()],
        bounds=[bounds for _, *bounds in ranges.values()],
        method="L-BFGS-B",
        options={"eps": step, "maxiter": 60},
    )
    return dict(zip(ranges, result.x.round(2).tolist(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--write", action="store_true", help="replace pairscan/lib/rna/data/costs.txt"
    )
    write = parser.parse_args().write
    found = list(examples(DATA / "rna/families", queries=3, homologs=20, seed=SEED))
    families = sorted({example.family for example in found})
    counts = [Counts(example) for example in found]
    held = [families.index(example.family) % 3 == 2 for example in found]
    unseen = [own for own, out in zip(counts, held, strict=True) if out]
    fitted = fit([own for own, out in zip(counts, held, strict=True) if not out])
    print(f"{len(families)} families, {len(families) // 3} held out; bits an alignment on those:")
    for name, costs in (("plain RIBOSUM", plain_ribosum()), ("fitted", fitted)):
        substitutions, gaps = substitution_bits(unseen, costs), gap_bits(unseen, costs)
        print(f"  {name}: substitutions {substitutions:.1f}, gaps {gaps:.1f}")
    text = "".join(f"{name} {value}\n" for name, value in fit(counts).items())
    if write:
        (scoring.DATA / "costs.txt").write_text("# Written by benchmarks/fit_costs.py.\n" + text)
    print(text)


if __name__ == "__main__":
    main()
