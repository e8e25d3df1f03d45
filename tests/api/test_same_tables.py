"""The workflow, each function and each command give the same table."""

import gzip
import subprocess
import sys

import pandas as pd
import pytest

import pairscan
from running import ROOT, Project
from studies import changed, full_study

FASTA, MOTIFS = "my génome.fa", "motifs.txt"
SCAN = {"ratio": 0.9, "background": "genome"}
GENES = {"annotation": "genes.bed"}
ENRICH = SCAN | GENES | {"upstream": 150, "downstream": 50}
BED_COLUMNS = "chrom start end motif score strand pvalue".split()
# The workflow's file, the step, its inputs, and its other keys.
CASES = [
    ("scan/sites.bed.gz", "scan", {"motifs": MOTIFS, "genome": FASTA}, SCAN),
    ("motifs/summary.tsv", "summary", {"motifs": MOTIFS, "genome": FASTA}, SCAN),
    *(
        (
            f"enrichment/up/{table}.tsv",
            "enrich",
            {"motifs": MOTIFS, "genome": FASTA},
            ENRICH | {"table": table},
        )
        for table in ("motifs", "windows", "findings", "sites")
    ),
    (
        "targets/mine/genes.tsv",
        "targets",
        {"motifs": MOTIFS, "genome": FASTA},
        SCAN | GENES | {"require": [{"motif": "LONG", "start": -50, "end": 0}]},
    ),
    (
        "hotspots/hotspots.tsv",
        "hotspots",
        {"motifs": MOTIFS, "genome": FASTA},
        SCAN | {"window": 3000},
    ),
    ("homology/hits.tsv", "search", {"queries": "q.dbn", "genome": FASTA}, GENES),
    (
        "align/mine/alignments.tsv",
        "align",
        {"query": "q.dbn", "sequences": "family.fa"},
        {"suboptimal": 1},
    ),
    ("compare/mine/pairs.tsv", "compare", {"structures": "family.dbn"}, {"method": "edit"}),
    ("consensus/mine/stems.tsv", "consensus", {"sequences": "family.fa"}, {}),
]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"))
    project.run(changed(full_study(project), "genome", chunk_size=4000))
    return project


@pytest.fixture(autouse=True)
def in_the_study(finished, monkeypatch):
    monkeypatch.chdir(finished.folder)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.mark.parametrize(("file", "step", "inputs", "keys"), CASES, ids=[case[0] for case in CASES])
def test_a_function_and_its_command(finished, file, step, inputs, keys):
    is_bed, stored = file.endswith(".gz"), finished.results()[file]
    table = pd.read_table(
        f"results/{file}",
        names=BED_COLUMNS if is_bed else None,
        keep_default_na=False,
        na_values="nan",
    )
    assert len(table)
    frame = getattr(pairscan, step)(*inputs.values(), **keys)
    pd.testing.assert_frame_equal(frame, table, rtol=1e-14, atol=0, check_dtype=is_bed)

    *named, (_, last) = inputs.items()
    flags = [word for key, value in [*named, *keys.items()] for word in (f"--{key}", str(value))]
    command = [sys.executable, "-m", "pairscan", step, *flags, last]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    assert printed == (gzip.decompress(stored) if is_bed else stored)


def test_an_output_folder_gets_the_files_of_the_workflow(finished, tmp_path):
    pairscan.scan(MOTIFS, FASTA, output=tmp_path / "scan", **SCAN)
    pairscan.enrich(MOTIFS, FASTA, output=tmp_path / "enrichment/up", **ENRICH)
    pairscan.search("q.dbn", FASTA, output=tmp_path / "homology", **GENES)
    pairscan.compare("family.dbn", method="edit", output=tmp_path / "compare/mine")
    pairscan.consensus("family.fa", output=tmp_path / "consensus/mine")
    (tmp_path / "motifs").mkdir()
    (tmp_path / "scan/summary.tsv").rename(tmp_path / "motifs/summary.tsv")
    written = {str(f.relative_to(tmp_path)): f for f in tmp_path.rglob("*") if f.is_file()}
    stored = finished.results()
    assert {name for name in stored.keys() - written.keys() if not name.startswith("plots/")} == {
        "report.html",
        "hotspots/hotspots.tsv",
        "targets/mine/genes.tsv",
        "targets/mine/sites.tsv",
        "align/mine/alignments.tsv",
        "align/mine/pairs.tsv",
    }
    for name, file in written.items():
        if name.endswith(".bed.gz"):
            assert gzip.decompress(file.read_bytes()) == gzip.decompress(stored[name])
        elif ".bed.gz." not in name:  # an index holds the offsets of its own file's blocks
            assert file.read_bytes() == stored[name], name


def test_motifs_that_were_read_take_a_later_background():
    motifs = pairscan.read_motifs(MOTIFS)
    pd.testing.assert_frame_equal(
        pairscan.scan(motifs, FASTA, **SCAN), pairscan.scan(MOTIFS, FASTA, **SCAN)
    )


@pytest.mark.parametrize("rows", [1, 7, 10**6])
def test_the_parts_of_a_scan_are_its_table(rows):
    parts = list(pairscan.iter_scan(MOTIFS, FASTA, rows=rows, **SCAN))
    assert max(map(len, parts)) <= rows
    pd.testing.assert_frame_equal(pd.concat(parts), pairscan.scan(MOTIFS, FASTA, **SCAN))
