"""Which contigs are circles: those that the user names, or else those that a file declares."""

import fnmatch
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from pairscan.lib.errors import InputError, excerpt, setting
from pairscan.lib.genome.contig_names import match_contigs
from pairscan.lib.genome.genbank import format_of, read_records
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)


class Circle(NamedTuple):
    contig: int
    length: int


def find_circles(
    genome: Genome, annotation: Document | None, named: Sequence[str] | None
) -> list[Circle]:
    if named is not None:
        contigs = {contig for name in named for contig in _called(genome, name)}
    else:
        contigs = {index for index, name in enumerate(genome.names) if name in genome.circular}
        with suppress(InputError):  # a fault of the annotation is reported where its genes are read
            if annotation and (declared := list(_declared(annotation))):
                contigs.update(match_contigs(declared, genome, annotation.name).values())
    names = ", ".join(genome.names[contig] for contig in sorted(contigs)[:20])
    log.info("%d contigs are circular%s", len(contigs), names and f": {names}")
    return [Circle(contig, int(genome.lengths[contig])) for contig in sorted(contigs)]


def _called(genome: Genome, name: str) -> list[int]:
    with suppress(InputError):
        return list(match_contigs([name], genome, setting("circular")).values())
    found = [index for index, own in enumerate(genome.names) if fnmatch.fnmatchcase(own, name)]
    if not found and name not in genome.left_out:
        remedy = f"They have names like {', '.join(genome.names[:3])}"
        raise InputError(setting("circular"), f"{excerpt(name)} matches no contig", remedy)
    return found


def _declared(annotation: Document) -> Iterator[str]:
    with annotation.open() as stream:
        if format_of(head := stream.read(4096).lstrip()):
            records = read_records(annotation)
            yield from (own.id for own in records if own.annotations.get("topology") == "circular")
            return
        block = head + stream.readline()
        while block:
            if "s_circular=" in block:
                yield from re.findall(r"(?mi)^([^\t#\n]+)\t.*\bIs_circular=true", block)
            block = stream.read(1 << 20) + stream.readline(1 << 20)
