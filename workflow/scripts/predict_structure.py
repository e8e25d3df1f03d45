"""Predict the structure that a set of sequences shares."""

from job import Job, run
from pairscan.lib.io.documents import Document
from pairscan.lib.io.output import write_files
from pairscan.lib.rna.consensus.analysis import consensus_files, fold_sequences


def main(job: Job) -> None:
    predictions = fold_sequences(Document.at(job.input.sequences[0]), job.threads)
    write_files(consensus_files(predictions), job.output)


if __name__ == "__main__":
    run(main)
