"""Find the sites of all motifs in one chunk."""

from job import Job, run
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.intermediates import load
from pairscan.lib.io.output import atomic
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.scan.scanner import Scanner


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    scanner = Scanner(load(job.input.plans, Plan))
    with atomic(job.output[0], "wb") as stream:
        stream.writelines(scanner.scan_chunk(genome, Chunk.named(job.wildcards.chunk), job.threads))


if __name__ == "__main__":
    run(main)
