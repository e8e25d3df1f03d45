"""A short scan as a command, beside the same scan as a workflow."""

import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.human import prepared
from benchmarks.setting import DATA, measure, run_workflow
from pairscan.lib.genome.alphabet import decode

MOTIFS, BASES, REPEATS = DATA / "motifs/JASPAR2024_fungi.jaspar", 100_000, 5


def main(folder: Path) -> None:
    genome = prepared(folder, DATA / "yeast/genome.fa.gz")
    (fasta := folder / "piece.fa").write_text(f">piece\n{decode(genome.read(0, BASES))}\n")
    config = {"genome": {"fasta": str(fasta)}, "scan": {"motifs": [str(MOTIFS)]}}
    command = [sys.executable, "-m", "pairscan", "scan", "--motifs", str(MOTIFS), str(fasta)]
    costs = [
        (measure(command).cpu, run_workflow(folder / str(repeat), config, cores=2).cpu)
        for repeat in range(REPEATS + 1)
    ][1:]  # the first may compile
    direct, workflow = map(statistics.median, zip(*costs, strict=True))
    print(f"command {direct:.2f} CPU s, workflow {workflow:.2f} CPU s: {direct / workflow:.0%}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
