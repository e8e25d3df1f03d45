"""Correct the chunks' clusters for the whole genome, and write those that stand."""

from job import Job, run
from pairscan.lib.enrichment.hotspots import Tally, hotspot_table
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.intermediates import load
from pairscan.lib.io.output import write_text
from pairscan.lib.motifs.plan import Plan


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    tallies = (tally for part in job.input.parts for tally in load(part, Tally))
    write_text(job.output[0], hotspot_table(tallies, genome, load(job.input.plans, Plan)))


if __name__ == "__main__":
    run(main)
