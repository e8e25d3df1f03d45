"""Parse the genome's sequence into base codes."""

from job import Job, run
from pairscan.lib.genome.contig_names import read_aliases
from pairscan.lib.genome.sequences import read_sequences
from pairscan.lib.genome.store import write_genome
from pairscan.lib.io.documents import Document


def main(job: Job) -> None:
    aliases = read_aliases(Document.at(job.input.aliases)) if job.input.get("aliases") else []
    lower_case = job.params.soft_masked == "scan"
    sequences = read_sequences(Document.at(job.input.sequence), lower_case=lower_case)
    write_genome(sequences, job.output.bases, job.output.contigs, aliases)


if __name__ == "__main__":
    run(main)
