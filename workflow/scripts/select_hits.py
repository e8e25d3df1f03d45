"""Gather the chunks' hits into the table, the GFF3, the FASTA and the alignments."""

from job import Job, run
from pairscan.lib.genome.circles import Circle
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import optional_document
from pairscan.lib.io.intermediates import load, load_all, save
from pairscan.lib.io.output import write_files
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.hit_files import HitAlignment, hit_alignments, hit_files
from pairscan.lib.rna.search.hit_genes import overlapped_genes
from pairscan.lib.rna.search.hits import Hit, final_hits
from pairscan.lib.rna.search.rounds import merged


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    rnas = [query.rna for query in load(job.input.queries, Query)]
    circles = dict(load(job.input.circles[0], Circle))
    earlier, found = load_all(job.input.earlier, Hit), load_all(job.input.parts, Hit)
    hits = merged(earlier, found, load(job.input.searched, Query), job.params.rounds, circles)
    hits = final_hits(hits, job.params.evalue, circles)
    genes = overlapped_genes(hits, genome, optional_document(job.input.annotation), circles)
    save(job.output.alignments, HitAlignment, hit_alignments(hits, rnas, genome.names))
    write_files(hit_files(hits, rnas, genome.names, genes), job.output)


if __name__ == "__main__":
    run(main)
