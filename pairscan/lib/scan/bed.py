"""The sites of all chunks as one bgzipped, indexed BED."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from pairscan.lib.arrays import Bytes, Ints
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.output import atomic
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.scan import bgzf, csi, tbi
from pairscan.lib.scan.bed_rows import Formatter
from pairscan.lib.scan.patterns import SITE, Sites, patterns_of

_BATCH = 1 << 15


def read_sites(parts: Sequence[str | Path]) -> Iterator[Sites]:
    """The sites that the chunks' jobs stored."""
    total = sum(Path(part).stat().st_size for part in parts) // SITE.itemsize
    progress = Progress("Writing sites", total, "sites")
    for part in parts:
        with open(part, "rb") as stream:
            while data := stream.read(_BATCH * SITE.itemsize):
                yield np.frombuffer(data, SITE)
                progress.advance(len(data) // SITE.itemsize)


def in_batches(pieces: Iterable[Sites], size: int = _BATCH) -> Iterator[Sites]:
    """Batches that ignore the pieces' borders, so that chunk size cannot show in the blocks."""
    waiting: list[Sites] = []
    count = 0
    for piece in pieces:
        while count + len(piece) >= size:
            last, piece = piece[: size - count], piece[size - count :]
            yield np.concatenate([*waiting, last]) if waiting else last
            waiting, count = [], 0
        if len(piece):
            waiting.append(piece)
            count += len(piece)
    if waiting:
        yield np.concatenate(waiting)


def bed_text(
    sites: Iterable[Sites], genome: Genome, plans: Sequence[Plan], threads: int
) -> Iterator[Bytes]:
    """The rows, not compressed."""
    formatter = Formatter(genome, patterns_of(plans))
    return ordered_map(lambda batch: formatter.format(batch)[0], in_batches(sites), threads)


def write_bed(
    sites: Iterable[Sites], genome: Genome, plans: Sequence[Plan], path: str | Path, threads: int
) -> None:
    """Write `path`, `path.csi`, and `path.tbi` if that can address every contig."""
    Path(f"{path}.tbi").unlink(missing_ok=True)
    formatter = Formatter(genome, patterns_of(plans))

    def pack(batch: Sites) -> tuple[bytes, Ints]:
        text, offsets, intervals = formatter.format(batch)
        packed, blocks = bgzf.compress(text.data)
        runs = csi.runs_of(intervals, offsets)
        spans = runs[:, csi.FIRST_ROW : csi.END_ROW + 1]
        spans[:] = bgzf.virtual_offsets(spans, len(text), blocks)
        return packed, runs

    all_runs = [np.empty((0, csi.ROWS + 1), np.int64)]
    with atomic(f"{path}.csi", "wb") as index, atomic(path, "wb") as bed:
        for packed, runs in ordered_map(pack, in_batches(sites), threads):
            runs[:, csi.FIRST_ROW : csi.END_ROW + 1] += bed.tell() << 16
            bed.write(packed)
            all_runs.append(runs)
        bed.write(bgzf.END_OF_FILE)
        bed.flush()  # htslib warns when the index is the older file
        index.write(csi.index_bytes(runs := np.concatenate(all_runs), genome.names))
    if genome.lengths.max() <= tbi.MAX_CONTIG_LENGTH:
        with atomic(f"{path}.tbi", "wb") as index:
            index.write(tbi.index_bytes(runs, genome.names))
