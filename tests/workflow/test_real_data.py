"""Known answers on real genomes, through the workflow itself."""

import csv
import gzip
from collections import Counter

DI = "_HUMAN.H11DI.0."


def human(data, **scan):
    return {
        "genome": {"fasta": str(data / "human/chrX.fa.gz"), "chunk_size": 40_000_000},
        "scan": {"motifs": [str(data / "motifs/hocomoco11_di")], **scan},
    }


def word_counts(project):
    rows = [row for row in project.table("motifs/summary.tsv") if row["exact"] == "true"]
    return {row["name"]: int(row["valid_words"]) for row in rows}


def test_sites_and_words_of_the_human_di_pwms(data, project):
    project.run(human(data, ratio=0.9, count_limit=10**9))
    assert project.peak_mb() < 1000
    counts = Counter((row[3], row[5]) for row in project.sites())
    thresholds = {
        row["motif"]: float(row["threshold"]) for row in project.table("motifs/summary.tsv")
    }
    with open(data / "human/expected_sites_ratio_0.9.tsv") as stream:
        for row in csv.DictReader(stream, delimiter="\t"):
            motif = row["motif"]
            assert (counts[motif, "+"], counts[motif, "-"]) == (int(row["plus"]), int(row["minus"]))
            assert abs(thresholds[motif] - float(row["threshold"])) < 1e-6
    assert counts.total() == 2_064_235
    expected = {"COE1": 21_444_625, "CREB1": 6_108_437, "GATA1": 5_300_737, "EGR1": 1_659_734}
    expected |= {"ATF2": 7_855, "DUX4": 172, "GATA2": 227_958_699}
    assert expected.items() <= word_counts(project).items()


def test_published_word_counts(data, project):
    files = [str(data / f"motifs/hocomoco11_di/{name}{DI}*") for name in ("ZN274", "GATA2")]
    for ratio, expected in [
        (0.98, {"ZN274": 4, "GATA2": 17_421}),
        (0.82, {"ZN274": 88_230}),
        (0.80, {"ZN274": 232_520}),
    ]:
        genome = {"fasta": str(data / "ecoli/genome.fa.gz")}
        project.run(
            {"genome": genome, "scan": {"motifs": files, "ratio": ratio}},
            "results/motifs/summary.tsv",
        )
        assert word_counts(project) == expected


def test_peaks_show_their_factors_at_the_summit(data, project):
    analyses = {
        name: {
            "anchors": str(data / f"human/peaks/{name}.narrowPeak.gz"),
            "upstream": 500,
            "downstream": 500,
        }
        for name in ("CTCF", "GABPA")
    }
    targets = [f"results/enrichment/{name}/windows.tsv" for name in analyses]
    project.run(human(data, pvalue=1e-4) | {"enrichment": analyses}, *targets)
    for name, family in (("CTCF", ("CTCF",)), ("GABPA", ("GABP", "ELK", "ETS", "ELF", "ETV"))):
        rows = project.table(f"enrichment/{name}/windows.tsv")
        assert rows[0]["name"].startswith(family)
        assert int(rows[0]["start"]) <= 0 < int(rows[0]["end"])
        assert float(rows[0]["adjusted_pvalue"]) < 1e-6
        assert len({row["motif"] for row in rows}) == 292


def test_multi_copy_genes_give_a_window_only_if_each_copy_counts(data, project):
    analysis = {
        "anchors": str(data / "human/tss.bed.gz"),
        "genes": project.write("genes.txt", "GAGE12F\nGAGE2A\nXAGE1B\nAR\nEDA\nOTC\nSAT1\nZFX\n"),
    }
    analyses = {copies: analysis | {"copies": copies} for copies in ("once", "each")}
    targets = [f"results/enrichment/{name}/findings.tsv" for name in analyses]
    project.run(human(data, pvalue=1e-4) | {"enrichment": analyses}, *targets)
    assert project.table("enrichment/each/findings.tsv")
    assert not project.table("enrichment/once/findings.tsv")


def test_homologs_in_e_coli(data, project):
    genome = {"fasta": str(data / "ecoli/genome.fa.gz"), "chunk_size": 2_500_000}
    homology = {"queries": [str(data / "rna/queries")], "mode": "fast"}
    project.run({"genome": genome, "homology": homology})
    with gzip.open(data / "ecoli/annotation.gff.gz", "rt") as stream:
        rows = [line.split("\t") for line in stream if not line.startswith("#")]

    def features(kind, word):
        return [
            (int(r[3]) - 1, int(r[4]), r[6]) for r in rows if r[2].endswith(kind) and word in r[8]
        ]

    [(_, rib_b_start, _)] = features("gene", "Name=ribB;")
    known = {
        "tRNA": (features("tRNA", ""), 40),
        "5S": (features("rRNA", "5S ribosomal"), 8),
        "tmRNA": (features("gene", "Name=ssrA;"), 1),
        "FMN": ([(rib_b_start, rib_b_start + 300, "-")], 1),
    }
    for query, (genes, wanted) in known.items():
        hits = [hit for hit in project.table("homology/hits.tsv") if hit["query"] == query]
        places = [(int(hit["start"]) + int(hit["end"])) // 2 for hit in hits]
        covered = [
            [gene for gene in genes if gene[0] <= middle < gene[1] and gene[2] == hit["strand"]]
            for middle, hit in zip(places, hits, strict=True)
        ]
        assert len({found[0] for found in covered if found}) >= wanted, query
        # Two loci fold as tRNAs and are not annotated as such, at 297 kb and 345 kb.
        assert covered.count([]) <= 1 + (query == "tRNA"), query
