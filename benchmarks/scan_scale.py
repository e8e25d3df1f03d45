"""How the scan scales: cores, genome size, and the cost of a first run.

    python -m benchmarks.scan_scale cores|genome|start|bounds

Run `cores` on an idle machine: it compares wall times.
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.human import DI_PWMS, chr_x, scan_config, write_copies
from benchmarks.setting import job_costs, run_workflow
from pairscan.lib.genome.alphabet import reverse_complement
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.motif_files import read_motifs
from pairscan.lib.motifs.plan import Threshold, make_plan
from pairscan.lib.scan.bed import write_bed
from pairscan.lib.scan.bed_blocks import bed_blocks
from pairscan.lib.scan.engines import with_engines
from pairscan.lib.scan.reference import look_ahead_scan
from pairscan.lib.scan.scanner import Scanner
from pairscan.lib.scan.scope import Scope

PVALUE = Threshold("pvalue", 1e-4)
BED = "results/scan/sites.bed.gz"
MOTIFS = read_motifs(map(Document.at, sorted(DI_PWMS.iterdir())))


def print_jobs(work: Path) -> None:
    for rule, jobs in job_costs(work).items():
        wall, cpu, peak = np.array(jobs).T
        totals = f"{wall.sum():.1f} s, {cpu.sum():.1f} CPU s"
        print(f"  {rule}: {len(jobs)} jobs, {totals}, at most {peak.max():.0f} MB")


def cores(folder: Path, genome: Genome) -> None:
    plans = with_engines(
        [make_plan(motif, PVALUE) for motif in MOTIFS], "auto", genome.pair_shares()
    )

    def scan_and_write(threads: int) -> float:
        before = time.monotonic()
        blocks = bed_blocks(Scanner(plans), Scope(genome), Chunk(0, genome.size), threads)
        write_bed(blocks, genome, folder / "bed.gz")
        return time.monotonic() - before

    _, one, two = map(scan_and_write, (2, 1, 2))
    print(f"scan and write chrX: {one:.1f} s, {two:.1f} s, {one / two:.2f}x")
    for copies in (1, 10):
        config = scan_config(write_copies(folder, genome, copies), PVALUE, chunk_size=10**10)
        one, two = (
            run_workflow(folder / f"{copies}-{n}", config, BED, cores=n).wall for n in (1, 2)
        )
        print(f"workflow, {copies} x chrX in one chunk: {one:.1f} s, {two:.1f} s, {one / two:.2f}x")
        print(f"  serial share, by Amdahl's law: {2 * two / one - 1:.0%}")
        print_jobs(folder / f"{copies}-1")


def whole_genome(folder: Path, genome: Genome) -> None:
    config = scan_config(write_copies(folder, genome, 44), PVALUE)
    cost = run_workflow(folder / "work", config, BED, cores=2)
    size = (folder / "work" / BED).stat().st_size
    print(
        f"44 x chrX: {cost.wall:.0f} s on 2 cores, {cost.cpu:.0f} CPU s, {size / 1e9:.1f} GB of BED"
    )
    print_jobs(folder / "work")


def start(folder: Path, genome: Genome) -> None:
    os.environ["PAIRSCAN_KERNELS"] = str(folder / "kernels")
    config = scan_config(write_copies(folder, genome, 1), PVALUE, chunk_size=10**7)
    cold, warm = (run_workflow(folder / name, config, BED, cores=8) for name in ("cold", "warm"))
    print(f"7 scan jobs at once: compiling adds {cold.cpu - warm.cpu:.0f} CPU s")
    for threshold in (PVALUE, Threshold("ratio", 0.9)):
        run_workflow(
            folder / "warm",
            scan_config(write_copies(folder, genome, 1), threshold),
            "results/motifs/summary.tsv",
            "--forcerun",
            "enumerate_cores",
        )
        [(_, cpu, _)] = job_costs(folder / "warm")["enumerate_cores"]
        print(f"enumeration job at {threshold}: {cpu} CPU s")


def bounds(folder: Path, genome: Genome) -> None:
    """Columns read in each window by the reference scans, at ratio 0.9."""
    text, steps = genome.read(30_000_000, 30_005_000), []
    for matrix in (motif.matrix for motif in MOTIFS):
        threshold, windows = (
            matrix.best - 0.1 * (matrix.best - matrix.worst),
            len(text) - matrix.length + 1,
        )
        mirrored: Matrix = matrix.reverse_complement()
        table = look_ahead_scan(matrix, threshold, text, "table")[1] / windows
        forward = look_ahead_scan(matrix, threshold, text)[1] / windows
        backward = look_ahead_scan(mirrored, threshold, reverse_complement(text))[1] / windows
        steps.append((matrix.length - 1, table, forward, min(forward, backward)))
    names = ("naive", "look-ahead table", "look-ahead matrix", "matrix, from the better end")
    for name, mean in zip(names, np.mean(steps, axis=0), strict=True):
        print(f"{name}: {mean:.2f} columns a window")


PARTS: dict[str, Callable[[Path, Genome], None]] = {
    "cores": cores,
    "genome": whole_genome,
    "start": start,
    "bounds": bounds,
}

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in PARTS:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[sys.argv[1]](Path(scratch), chr_x(Path(scratch)))
