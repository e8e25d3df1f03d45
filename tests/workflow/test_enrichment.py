"""Enrichment's wiring: what runs with no genome, and what gene lists share."""

import numpy as np

import pairscan
from making import consensus_text, fasta, random_dna
from studies import WORD, only, small_study


def test_sequences_alone_make_a_study(project):
    rng = np.random.default_rng(1)
    pieces = [random_dna(rng, i) + WORD + random_dna(rng, 90 - i) for i in range(0, 90, 3)]
    motifs = consensus_text("OTHER", "CCATGGTCAAGT") + consensus_text("LONG", WORD)
    repeated_names = "".join(fasta({"peak": piece}) for piece in pieces)
    config = {
        "scan": {"motifs": project.write("m.txt", motifs)},
        "enrichment": {"bound": {"sequences": project.write("bound.fa", repeated_names)}},
    }
    assert project.run(config) == {"enumerate_cores", "find_windows", "write_report"}
    assert "Enrichment bound: 1 group of like motifs, led by LONG" in project.output
    assert "results/enrichment/bound/motifs.tsv" in project.output


def test_gene_lists_share_one_scan_and_get_what_they_would_alone(project, tmp_path, monkeypatch):
    config = only(small_study(project), "genome", "scan")
    project.write("genes.bed", project.text("genes.bed").replace("200\t", "100\t"))
    lists = {
        name: {"genes": project.write(name, genes), "upstream": 150, "downstream": 50}
        for name, genes in {"a": "g1\ng2\ng3\ng4", "b": "g7\ng8\ng9"}.items()
    }
    first, second = (f"results/enrichment/{name}/motifs.tsv" for name in lists)
    assert "scan_anchors" in project.run(config | {"enrichment": only(lists, "a")}, first)
    assert project.run(config | {"enrichment": lists}, first, second) == {"find_windows"}
    monkeypatch.chdir(project.folder)
    pairscan.enrich(**config["scan"], **config["genome"], **lists["b"], output=tmp_path / "alone")
    alone = {f"enrichment/b/{file.name}": file.read_bytes() for file in tmp_path.glob("alone/*")}
    assert len(alone) == 5 and alone.items() <= project.results().items()
