"""Run one enrichment analysis."""

import numpy as np

from job import Job, run
from lib.enrichment import tables
from lib.enrichment.anchors import read_anchors, read_gene_list
from lib.enrichment.findings import findings_of, group_leaders
from lib.enrichment.pairs import find_pairs
from lib.enrichment.regions import Regions, check_copies
from lib.enrichment.windows import find_windows
from lib.genome.store import Genome
from lib.motifs.profiles import frequencies
from lib.output import load, save, write_table
from lib.text import Document


def main(job: Job) -> None:
    analysis, genome = job.params.analysis, Genome.open(job.input.bases, job.input.contigs)
    source = Document.at(job.input.anchors[0])
    anchors = read_anchors(source, genome)
    tested = np.ones(len(anchors), bool)
    if job.input.genes:
        source = Document.at(job.input.genes[0])
        tested = read_gene_list(source, anchors)
    sides = analysis["upstream"], analysis["downstream"]
    sense_only, copies_once = analysis["strand"] == "sense", analysis["copies"] == "once"
    regions = Regions(genome, anchors, *sides, sense_only, tested, copies_once)
    check_copies(regions, source.name)
    windows = find_windows(regions, load(job.input.plans), analysis["seed"], job.threads)
    leaders = group_leaders(windows, both_strands=not regions.sense_only)
    findings = findings_of(windows, leaders)
    shown = [finding.window for finding in findings]
    pairs = find_pairs(shown, regions)
    save(
        job.output.profiles, {w.motif.id: (frequencies(w.motif.matrix), *w.profile) for w in shown}
    )
    write_table(job.output.pairs, tables.PAIR_COLUMNS, tables.pair_rows(pairs))
    write_table(job.output.findings, tables.FINDING_COLUMNS, tables.finding_rows(findings))
    write_table(job.output.sites, tables.SITE_COLUMNS, tables.site_rows(windows, regions))
    write_table(job.output.windows, tables.WINDOW_COLUMNS, tables.window_rows(windows, leaders))


if __name__ == "__main__":
    run(main)
