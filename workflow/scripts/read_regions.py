"""Place the regions to scan on the genome."""

from job import Job, run
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document
from pairscan.lib.io.intermediates import save
from pairscan.lib.io.output import write_text
from pairscan.lib.scan.region_files import read_regions
from pairscan.lib.scan.scope import ScanRegions, Scope


def main(job: Job) -> None:
    genome = Genome.open(job.input.bases, job.input.contigs)
    regions = read_regions(Document.at(job.input.regions[0]), genome, job.params.coordinates)
    save(job.output.regions, ScanRegions, [regions])
    write_text(job.output.positions, f"{Scope(genome, regions).size}\n")


if __name__ == "__main__":
    run(main)
