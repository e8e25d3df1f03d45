"""Infernal, as a peer. Its calibrated models are kept in the user's cache, as they take minutes."""

import gzip
import hashlib
from collections.abc import Sequence
from pathlib import Path

from benchmarks.setting import Cost, measure
from benchmarks.tally import Hits
from pairscan.lib.io.cache import cache_folder
from pairscan.lib.rna.formats.gapped_rows import stockholm_lines
from pairscan.lib.rna.structure import Rna

_ONE_CORE = "--cpu", "0"


def models(folder: Path, rnas: Sequence[Rna], megabases: float = 0.04) -> Path:
    """One model from each single sequence, calibrated on this much random sequence."""
    texts = []
    for rna in rnas:
        stockholm = "".join(stockholm_lines(rna, []))
        key = hashlib.sha256(f"{stockholm}{megabases}".encode()).hexdigest()[:16]
        if not (kept := cache_folder("benchmarks") / f"{key}.cm").exists():
            (folder / "query.sto").write_text(stockholm)
            measure(["cmbuild", "-F", model := folder / "query.cm", folder / "query.sto"])
            measure(["cmcalibrate", *_ONE_CORE, "-L", str(megabases), model])
            kept.write_text(model.read_text())
        texts.append(kept.read_text())
    (folder / "all.cm").write_text("".join(texts))
    return folder / "all.cm"


def cmsearch(folder: Path, model: Path, fasta: Path, *flags: str) -> tuple[Cost, Hits]:
    plain, table = folder / "plain.fa", folder / "cmsearch.txt"
    content = fasta.read_bytes()
    plain.write_bytes(gzip.decompress(content) if fasta.suffix == ".gz" else content)
    cost = measure(["cmsearch", *_ONE_CORE, *flags, "--tblout", table, model, plain])
    hits = []
    for row in (line.split() for line in table.read_text().splitlines() if line[0] != "#"):
        first, last = sorted(map(int, row[7:9]))
        place = {"chrom": row[0], "start": str(first - 1), "end": str(last), "strand": row[9]}
        hits.append(place | {"query": row[2], "score": row[14], "evalue": row[15]})
    return cost, hits
