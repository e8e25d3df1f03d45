"""Window statistics, through the workflow: how often chance passes, real biology, power, cost.

python -m benchmarks.enrichment yeast|promoters|families|positions|biology|power|hotspots|scale
"""

import logging
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.human import DI_PWMS, chr_x, prepared, scan_config, write_copies
from benchmarks.setting import DATA, job_costs, run_workflow
from pairscan.lib.arrays import Bytes, Ints
from pairscan.lib.enrichment.anchors import read_anchors
from pairscan.lib.enrichment.regions import Regions
from pairscan.lib.enrichment.settings import EnrichmentSettings
from pairscan.lib.genome.alphabet import N, decode
from pairscan.lib.io.documents import Document
from pairscan.lib.io.tables import rows_of
from pairscan.lib.motifs.motif_files import read_motifs
from pairscan.lib.motifs.plan import Threshold
from pairscan.lib.motifs.similarity import frequencies

Config = Mapping[str, Any]
Table = list[dict[str, str]]

SETS = 200
RNG = np.random.default_rng(1)
FUNGAL, TSS = DATA / "motifs/JASPAR2024_fungi.jaspar", DATA / "human/tss.bed.gz"
STRICT = Threshold("pvalue", 1e-4)
HUMAN = scan_config(DATA / "human/chrX.fa.gz", STRICT)
YEAST: Config = {
    "genome": {
        "fasta": f"{DATA}/yeast/genome.fa.gz",
        "annotation": f"{DATA}/yeast/annotation.gtf.gz",
    },
    "scan": {"motifs": str(FUNGAL), "pvalue": 5e-4, "background": "genome"},
}
YEAST_REGION = {"upstream": 800, "downstream": 0}


def written(path: Path, lines: Iterable[str]) -> str:
    path.write_text("".join(f"{line}\n" for line in lines))
    return str(path)


def points(path: Path, contig: str, positions: Ints) -> str:
    return written(path, (f"{contig}\t{at}\t{at + 1}" for at in positions))


def windows_of(work: Path, config: Config, analyses: Sequence[Config]) -> list[Table]:
    named = {f"set{index}": dict(analysis) for index, analysis in enumerate(analyses)}
    targets = [f"results/enrichment/{name}/windows.tsv" for name in named]
    run_workflow(work, {**config, "enrichment": named}, *targets, cores=2)
    return [list(rows_of(work / target)) for target in targets]


def best_word(paths: Iterable[Path], name: str) -> tuple[str, Ints]:
    motif = next(m for m in read_motifs(map(Document.at, paths)) if m.name == name)
    return motif.id, frequencies(motif.matrix).argmax(axis=1)


def random_lists(folder: Path, among: Sequence[str], always: Sequence[str] = ()) -> list[Config]:
    lists = (RNG.choice(among, RNG.integers(10, 101), replace=False) for _ in range(SETS))
    return [
        {"genes": written(folder / f"{index}.txt", [*genes, *always])}
        for index, genes in enumerate(lists)
    ]


def false_alarms(work: Path, config: Config, analyses: Sequence[Config]) -> None:
    tables = windows_of(work, config, analyses)
    best = np.array([min(float(row["adjusted_pvalue"]) for row in table) for table in tables])
    for level in (0.01, 0.05, 0.2, 0.5):
        print(f"{(best < level).sum()} of {len(best)} sets have a window below {level}")
    motifs = len({row["motif"] for row in tables[0]})
    naive = sum(float(table[0]["pvalue"]) * motifs < 0.05 for table in tables)
    print(f"{naive} would be below 0.05, were pvalue corrected for the motifs alone")


def yeast(folder: Path) -> None:
    genome = prepared(folder, Path(YEAST["genome"]["fasta"]))
    anchors = read_anchors(Document.at(YEAST["genome"]["annotation"]), genome)
    lists = random_lists(folder, [names[0] for names in anchors.names])
    false_alarms(folder, YEAST, [{**own, **YEAST_REGION} for own in lists])


def human_promoters(folder: Path) -> tuple[list[str], list[str]]:
    """The gene of each promoter, and of each in the GC-richer half."""
    genome = chr_x(folder)
    anchors = read_anchors(Document.at(TSS), genome)
    gc = Regions(genome, anchors, np.ones(len(anchors), bool), EnrichmentSettings()).gc_contents
    genes = [names[0] for names in anchors.names]
    return genes, [genes[anchor] for anchor in np.flatnonzero(gc > np.median(gc))]


def promoters(folder: Path) -> None:
    lists = random_lists(folder, human_promoters(folder)[1])
    false_alarms(folder, HUMAN, [{**own, "anchors": str(TSS)} for own in lists])


def families(folder: Path) -> None:
    """Random genes, and in every list all of three families that arose by duplication."""
    genes = sorted(set(human_promoters(folder)[0]))
    copied = [gene for gene in genes if gene.startswith(("GAGE", "XAGE", "SSX"))]
    lists = random_lists(folder, [gene for gene in genes if gene not in copied], copied)
    false_alarms(folder, HUMAN, [{**own, "anchors": str(TSS)} for own in lists])
    print("With copies: each")
    each = [{**own, "anchors": str(TSS), "copies": "each"} for own in lists[: SETS // 10]]
    false_alarms(folder, HUMAN, each)


def positions(folder: Path) -> None:
    genome = chr_x(folder)
    sets = (RNG.integers(0, genome.size - 1, RNG.integers(20, 501)) for _ in range(SETS))
    files = (points(folder / f"{i}.bed", genome.names[0], own) for i, own in enumerate(sets))
    false_alarms(folder, HUMAN, [{"anchors": file} for file in files])


def biology(folder: Path) -> None:
    def show(title: str, config: Config, analysis: Config) -> None:
        [table] = windows_of(folder / title, config, [analysis])
        leaders = ("{name} {start}..{end} {adjusted_pvalue}".format(**row) for row in table[:6])
        print(title, *leaders, sep="\n  ")

    show("met", YEAST, {"genes": str(DATA / "yeast/met_genes.txt"), **YEAST_REGION})
    genome = {
        "fasta": f"{DATA}/ecoli/genome.fa.gz",
        "annotation": f"{DATA}/ecoli/annotation.gff.gz",
    }
    scan = {"motifs": written(folder / "SD.fa", [">a", "AGGAGG", ">b", "AGGAGG"]), "ratio": 1}
    show("ecoli", {"genome": genome, "scan": scan}, {"strand": "sense"})
    for factor in ("CTCF", "GABPA"):
        show(factor, HUMAN, {"anchors": f"{DATA}/human/peaks/{factor}.narrowPeak.gz"})


def power(folder: Path) -> None:
    """200 anchors in uniform DNA, with CBF1's best word planted from -150 to -100."""
    anchors, trials = 1000 * np.arange(200) + 500, 20
    motif, word = best_word([FUNGAL], "CBF1")
    analyses = [{"anchors": points(folder / f"{i}.bed", f"c{i}", anchors)} for i in range(trials)]
    for share in (0.03, 0.05, 0.075, 0.1, 0.2):
        contigs = RNG.integers(0, 4, (trials, 200_000), np.uint8)
        for bases in contigs:
            for at in RNG.choice(anchors, round(200 * share), replace=False):
                bases[at + RNG.integers(-150, -100) - len(word) // 2 :][: len(word)] = word
        records = (f">c{i}\n{decode(bases)}" for i, bases in enumerate(contigs))
        config = {
            "genome": {"fasta": written(folder / f"{share}.fa", records)},
            "scan": {"motifs": str(FUNGAL), "pvalue": 1e-4},
        }
        tables = windows_of(folder / str(share), config, analyses)
        errors = [
            (abs(int(best["start"]) + 150) + abs(int(best["end"]) + 100)) / 2
            for best in (next(row for row in table if row["motif"] == motif) for table in tables)
            if float(best["adjusted_pvalue"]) < 0.05
        ]
        error = f"{np.median(errors):.1f}" if errors else "-"
        print(f"{share:.1%} of anchors: found in {len(errors)} of {trials}, ends off by {error}")


def hotspots(folder: Path) -> None:
    source = chr_x(folder)
    real = source.read(0, source.size - 1)

    def search(bases: Bytes) -> Table:
        fasta = Path(written(folder / "made.fa", [">made", decode(bases)]))
        config, target = scan_config(fasta, STRICT), "results/hotspots/hotspots.tsv"
        run_workflow(folder, config | {"hotspots": {"window": 500}}, target, "--forceall", cores=2)
        return list(rows_of(folder / target))

    def shuffled(block: int) -> Bytes:
        known = real[real < N]
        return RNG.permuted(known[: len(known) // block * block].reshape(-1, block), axis=1).ravel()

    for block in (60_000_000, 1000):
        print(f"shuffled in blocks of {block:,}:", [len(search(shuffled(block))) for _ in range(5)])
    (ctcf, word), bases = best_word(DI_PWMS.glob("CTCF_*"), "CTCF"), shuffled(1000)
    clusters = {100_000 * (i + 1): 4 + i % 6 for i in range(300)}
    for start, count in clusters.items():
        for at in start + 30 * RNG.choice(16, count, replace=False):
            bases[at : at + len(word)] = word
    found = {round(int(row["start"]), -5) for row in search(bases) if row["motif"] == ctcf}
    for count in range(4, 10):
        print(
            f"{count} planted sites: {sum(clusters.get(at) == count for at in found)} of 50 found"
        )


def scale(folder: Path) -> None:
    config = scan_config(write_copies(folder, chr_x(folder), 4), STRICT)
    rows = (
        f"copy{i % 4}\t{at}\t{at + 1}\tg{i}\t0\t{'+-'[i % 3 > 0]}"
        for i, at in enumerate(RNG.integers(10_000, 69_000_000, 20_000))
    )
    analysis = {
        "anchors": written(folder / "anchors.bed", rows),
        "genes": written(folder / "genes.txt", (f"g{i}" for i in range(100))),
        "upstream": 10_000,
        "downstream": 1000,
    }
    target = "results/enrichment/big/windows.tsv"
    # Unlisted copies are not scanned, so `each` gives the cost of every region.
    for copies in ("once", "each"):
        config |= {"enrichment": {"big": analysis | {"copies": copies}}}
        for _ in ("compile", "measure"):
            run_workflow(folder, config, target, "--forcerun", "find_windows")
        print(f"copies: {copies}; wall s, CPU s, MB:", job_costs(folder)["find_windows"])


PARTS: dict[str, Callable[[Path], None]] = {
    part.__name__: part
    for part in (yeast, promoters, families, positions, biology, power, hotspots, scale)
}

if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in PARTS:
        sys.exit(__doc__)
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[sys.argv[1]](Path(scratch))
