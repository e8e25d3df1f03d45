"""Write the chunks' sites as one indexed BED."""

from job import Job, run
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.intermediates import load, write_records
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.plot_data import SiteDensity
from pairscan.lib.scan.bed import read_sites, write_bed
from pairscan.lib.scan.density import SiteCounter


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    plans = load(job.input.plans, Plan)
    counter = SiteCounter(plans, genome.size)
    sites = counter.counting(read_sites(job.input.parts))
    write_bed(sites, genome, plans, job.output.bed, job.threads)
    write_records(job.output.density, SiteDensity, [counter.density()])


if __name__ == "__main__":
    run(main)
