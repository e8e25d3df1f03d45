"""Store a VCF's alleles, placed on the genome."""

from job import Job, run
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document
from pairscan.lib.io.intermediates import write_records
from pairscan.lib.plot_data import StoredAlleles
from pairscan.lib.variants.alleles import AlleleReader
from pairscan.lib.variants.effect_files import store_alleles


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    reader = AlleleReader(Document.at(job.input.vcf[0]), genome, **job.params.settings)
    write_records(job.output.stored, StoredAlleles, [store_alleles(reader, job.output.alleles)])


if __name__ == "__main__":
    run(main)
