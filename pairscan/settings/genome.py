"""What the genome's keys stand for."""

from pairscan.lib.fetch.providers import Assembly
from pairscan.settings.schema import Config


def assembly_of(genome: Config) -> Assembly | None:
    if "assembly" not in genome:
        return None
    return Assembly(
        name=genome["assembly"],
        mirror=genome.get("mirror"),
        soft_masked=genome["soft_masked"] == "skip",
        checksum=genome.get("checksum"),
    )
