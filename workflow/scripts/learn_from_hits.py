"""Gather one round's hits, and make the queries of the next."""

from job import Job, run
from pairscan.lib.genome.circles import Circle
from pairscan.lib.io.intermediates import load, load_all, save
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.hits import Hit
from pairscan.lib.rna.search.rounds import merged, next_queries


def main(job: Job) -> None:
    searched, circles = load(job.input.searched, Query), dict(load(job.input.circles[0], Circle))
    earlier, found = load_all(job.input.earlier, Hit), load_all(job.input.parts, Hit)
    hits = merged(earlier, found, searched, job.params.finished, circles)
    save(job.output.hits, Hit, hits)
    save(job.output.queries, Query, next_queries(searched, hits, job.params.finished))


if __name__ == "__main__":
    run(main)
