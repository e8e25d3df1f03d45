"""The `compare` section: beside apted and Biopython, on families, and at scale.

python -m benchmarks.compare
"""

import itertools
import logging
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from apted import APTED
from apted.helpers import Tree
from Bio import Align

from benchmarks.families import seed_alignment
from benchmarks.setting import DATA, Cost, run_workflow
from pairscan.lib.genome.alphabet import decode
from pairscan.lib.io.tables import rows_of
from pairscan.lib.rna.compare.costs import ribosum_costs
from pairscan.lib.rna.structure import Rna, dot_bracket, nested_part

FAMILIES, MEMBERS, LENGTHS = 10, 10, (80, 130)


def compare(folder: Path, rnas: list[Rna], **keys: Any) -> tuple[Cost, list[dict[str, str]]]:
    work = Path(tempfile.mkdtemp(dir=folder))
    records = (f">{r.name}\n{decode(r.bases)}\n{dot_bracket(len(r), r.arcs)}\n" for r in rnas)
    (work / "in.dbn").write_text("".join(records))
    table = "results/compare/x/pairs.tsv"
    cost = run_workflow(work, {"compare": {"x": {"structures": "in.dbn", **keys}}}, table)
    return cost, list(itertools.islice(rows_of(work / table), 10_000))


def members(rng: np.random.Generator) -> list[Rna]:
    """Ten members each of the first ten families whose members are about 100 bases long."""
    chosen: list[Rna] = []
    for path in sorted((DATA / "rna/families").iterdir()):
        alignment = seed_alignment(path)
        rnas = [alignment.member(row) for row in rng.permutation(list(alignment.rows))[:MEMBERS]]
        if (
            len(rnas) == MEMBERS
            and rnas[0].arcs
            and LENGTHS[0] <= np.median(list(map(len, rnas))) <= LENGTHS[1]
        ):
            chosen += [
                Rna(f"{path.name[:7]}.{i}", r.bases, tuple(nested_part(r.arcs)))
                for i, r in enumerate(rnas)
            ]
    return chosen[: FAMILIES * MEMBERS]


def as_apted(rna: Rna) -> Any:
    letters = decode(rna.bases)
    nodes = (
        f"{{{letters[i]}{letters[j]}" if j > i else "}" if j < i else f"{{{letters[i]}}}"
        for i, j in enumerate(rna.partners())
    )
    return Tree.from_text(f"{{root{''.join(nodes)}}}")


def beside_apted(folder: Path, rnas: list[Rna]) -> None:
    cost, rows = compare(folder, rnas, method="edit", costs="unit")
    before = time.process_time()
    theirs = [
        APTED(*pair).compute_edit_distance()
        for pair in itertools.combinations(map(as_apted, rnas), 2)
    ]
    seconds = time.process_time() - before
    if theirs != [int(row["value"]) for row in rows]:
        sys.exit("pairscan and apted disagree")
    print(
        f"{len(rows)} equal; {cost.cpu:.1f} CPU s, apted {seconds:.0f}: {seconds / cost.cpu:.0f}x"
    )


def neighbours(folder: Path, rnas: list[Rna], **keys: str) -> None:
    """The share of structures whose nearest neighbour is of their own family."""
    cost, rows = compare(folder, rnas, **keys)
    sign = 1 if "level" in keys or keys["method"] == "edit" else -1
    shares = []
    for column, direction in (("value", sign), ("distance", 1)):
        ranked = sorted(rows, key=lambda row: direction * float(row[column]))
        nearest = (
            next(row for row in ranked if rna.name in (row["first"], row["second"])) for rna in rnas
        )
        shares.append(sum(row["first"][:7] == row["second"][:7] for row in nearest) / len(rnas))
    print(f"{keys}: {shares[0]:.0%} by value, {shares[1]:.0%} by distance; {cost.cpu:.1f} CPU s")


def long_sequences(folder: Path, rng: np.random.Generator) -> None:
    first = rng.integers(0, 4, 50_000, np.uint8)
    second = np.insert(
        np.delete(first, rng.choice(50_000, 3000, False)), rng.choice(47_000, 3000), 2
    )
    cost, [row] = compare(folder, [Rna("a", first, ()), Rna("b", second, ())], method="sequence")
    costs = ribosum_costs()
    aligner = Align.PairwiseAligner(
        open_gap_score=-costs.gap_open, extend_gap_score=-costs.gap_extend
    )
    aligner.substitution_matrix = Align.substitution_matrices.Array("ACGTN", 2, costs.bases)
    before = time.process_time()
    score = aligner.score(decode(first), decode(second))
    print(f"2 x 50,000 bases: {row['value']}, {cost.cpu:.0f} CPU s, {cost.peak_mb:.0f} MB")
    print(f"  Biopython, the score alone: {score:.3f}, {time.process_time() - before:.0f} CPU s")


def main(folder: Path) -> None:
    logging.disable(logging.WARNING)
    rng = np.random.default_rng(1)
    rnas = members(rng)
    print(f"{len(rnas)} structures of {np.mean(list(map(len, rnas))):.0f} bases on average")
    for method, level in itertools.product(("align", "edit"), ({}, {"level": "coarse"})):
        compare(folder, rnas[:3], method=method, **level)  # compiles the kernels
        neighbours(folder, rnas, method=method, **level)
    neighbours(folder, rnas, method="edit", costs="unit")
    neighbours(folder, rnas, method="local")
    neighbours(folder, rnas, method="sequence")
    many = [Rna(f"{rna.name}.{copy}", rna.bases, rna.arcs) for copy in range(30) for rna in rnas]
    cost = compare(folder, many, level="coarse")[0]
    print(f"{len(many)} structures, coarse: {cost.cpu:.0f} CPU s, {cost.peak_mb:.0f} MB")
    long_sequences(folder, rng)
    beside_apted(folder, rnas)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
