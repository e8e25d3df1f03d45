"""Run one enrichment analysis."""

from job import Job, run
from pairscan.lib.enrichment.analysis import Enrichment, read_regions
from pairscan.lib.enrichment.settings import EnrichmentSettings
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document, optional_document
from pairscan.lib.io.intermediates import load, write_records
from pairscan.lib.io.output import write_files
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.plot_data import SiteProfile


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    anchors, genes = Document.at(job.input.anchors[0]), optional_document(job.input.genes)
    regions = read_regions(genome, anchors, genes, EnrichmentSettings(**job.params.settings))
    enrichment = Enrichment(regions, load(job.input.plans, Plan), job.threads)
    write_records(job.output.profiles, SiteProfile, enrichment.profiles())
    write_files(enrichment.files(), job.output)


if __name__ == "__main__":
    run(main)
