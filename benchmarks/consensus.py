"""The pairs that `consensus` predicts, against Rfam's, beside folding each sequence alone.

python -m benchmarks.consensus
"""

import logging
import tempfile
from pathlib import Path

import numpy as np
import RNA

from benchmarks.families import diverse_members
from benchmarks.setting import DATA, run_workflow
from pairscan.lib.genome.alphabet import decode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.consensus.prediction import predict
from pairscan.lib.rna.formats.notation import read_brackets
from pairscan.lib.rna.structure import Arc, Rna, crosses

FAMILIES = {
    "tRNA": "RF00005",
    "5S": "RF00001",
    "RNase P": "RF00010",
    "ciliate telomerase": "RF00025",
}
SETS = 10


def alone(rna: Rna) -> list[Arc]:
    return read_brackets(Document("fold", b""), [(1, RNA.fold(decode(rna.bases))[0])])


def accuracy(rnas: list[Rna], predicted: list[list[Arc]]) -> str:
    right = sum(len(set(rna.arcs) & set(arcs)) for rna, arcs in zip(rnas, predicted, strict=True))
    given, true = max(sum(map(len, predicted)), 1), sum(len(rna.arcs) for rna in rnas)
    wrong = sum(
        any(other != arc and (crosses(arc, other) or set(arc) & set(other)) for other in rna.arcs)
        for rna, arcs in zip(rnas, predicted, strict=True)
        for arc in set(arcs) - set(rna.arcs)
    )
    return f"{right / given:.1%} | {wrong / given:.1%} | {right / true:.1%}"


def main(folder: Path) -> None:
    logging.disable(logging.WARNING)
    rng = np.random.default_rng(1)
    print("| Family | Right | In conflict | Found | The same three, alone | Shuffled, 5 and 2 |")
    for name, family in FAMILIES.items():
        sets = [
            diverse_members(DATA / f"rna/families/{family}.sto.gz", 5, rng) for _ in range(SETS)
        ]
        rnas = [rna for members in sets for rna in members]
        ours = [
            own.arcs
            for members in sets
            for own in predict(name, {r.name: r.bases for r in members})
        ]
        shares = []
        for count in (5, 2):
            shuffled = [
                {r.name: rng.permutation(r.bases) for r in members[:count]} for members in sets
            ]
            found = [own for sequences in shuffled for own in predict(name, sequences)]
            shares.append(
                sum(2 * len(own.arcs) for own in found) / sum(len(own.bases) for own in found)
            )
        cells = accuracy(rnas, ours), accuracy(rnas, list(map(alone, rnas)))
        print(f"| {name} | {cells[0]} | {cells[1]} | {shares[0]:.1%}, {shares[1]:.1%} paired |")
        (folder / f"{family}.fa").write_text(
            "".join(f">{r.name}\n{decode(r.bases)}\n" for r in sets[0])
        )
    config = {"consensus": {"p": {"sequences": str(folder / "RF00010.fa")}}}
    cost = run_workflow(folder / "work", config)
    print(f"Five RNase P sequences, the whole workflow: {cost.wall:.1f} s, {cost.cpu:.1f} CPU s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
