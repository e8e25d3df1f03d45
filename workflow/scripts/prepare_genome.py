"""Parse the genome's sequence into base codes."""

from job import Job, run
from pairscan.lib.genome.preparing import GenomeSettings, prepare_genome
from pairscan.lib.io.documents import Document, optional_document


def main(job: Job) -> None:
    prepare_genome(
        [Document.at(file) for file in job.input.sequence],
        optional_document(job.input.aliases),
        GenomeSettings(**job.params.settings),
        job.output.bases,
        job.output.contigs,
        job.threads,
    )


if __name__ == "__main__":
    run(main)
