import gzip
import io

import numpy as np
import pandas as pd
import pysam
import pytest

import pairscan
from making import all_words, consensus_motif, random_dna, random_matrix
from pairscan.lib.motifs.motif import Motif
from pairscan.lib.variants import alleles
from pairscan.lib.variants.reference import naive_scores

HEADER = "##fileformat=VCFv4.2\n##contig=<ID=1>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
GENOME, MOTIF = {"chr1": "CCCCGATTACACCCCGATTTCACC"}, consensus_motif("GATTACA")


def vcf(*rows):
    return HEADER + "".join("\t".join([*row.split(), ".", ".", "."]) + "\n" for row in rows)


def effects(text):
    stream = io.StringIO(text) if isinstance(text, str) else io.BytesIO(text)
    return pairscan.variants(MOTIF, GENOME, stream, ratio=1)


@pytest.mark.parametrize("seed", range(6))
def test_effects_equal_brute_force(seed, monkeypatch):
    monkeypatch.setattr(alleles, "_BATCH", 25)
    rng, shares = np.random.default_rng(seed), (0.25, 0.25, 0.24, 0.24, 0.02)
    genome = {
        name: random_dna(rng, size, shares) for name, size in {"a": 70, "b": 6, "c": 30}.items()
    }
    motifs = [Motif(f"m{n}", "x", "di-pwm", random_matrix(rng, n)) for n in (13, 2, 5, 8)]
    keys = {"ratio": (0.6, 0.75, 0.9)[seed % 3], "engine": ("auto", "automaton")[seed % 2]}
    thresholds = pairscan.summary(motifs, genome, **keys).threshold
    rows, expected = [], {}
    for index in range(60):
        chrom = rng.choice(list(genome))
        start = int(rng.integers(len(genome[chrom])))
        ref = genome[chrom][start:][: rng.choice([1, 1, 2, 5])]
        alts = [random_dna(rng, rng.choice([1, 1, 3, 20]), shares), ref + "TA", ref[0], ref[-1]]
        rows.append(
            f"{chrom} {start + 1} v{index} {ref} {','.join(alts := list(dict.fromkeys(alts)))}"
        )
        for alt in alts:
            for motif, threshold in zip(motifs, thresholds, strict=True):
                old, new = naive_scores(motif.matrix, genome[chrom], start, ref, alt)
                had, has = old >= threshold - 1e-9, new >= threshold - 1e-9
                if old != new and (had or has):
                    kind = ["weaker", "stronger"] if had and has else ["lost", "gained"]
                    row = kind[new > old], pytest.approx([old, new], abs=1e-4)
                    expected[f"v{index}", start + 1, ref, alt, motif.id] = row
    table = pairscan.variants(motifs, genome, io.StringIO(vcf(*rows)), **keys)
    assert len(table) == len(expected) > 30
    assert expected == {
        (row.id, row.pos, row.ref, row.alt, row.motif): (row.effect, [row.ref_score, row.alt_score])
        for row in table.itertuples()
    }
    scores = all_words(motifs[2].matrix)[1]
    for row in table[table.motif == "m5"].itertuples():
        for score, pvalue in ((row.ref_score, row.ref_pvalue), (row.alt_score, row.alt_pvalue)):
            assert (
                0.99 * (scores > score + 1e-4).mean()
                <= pvalue
                <= 1.01 * (scores >= score - 0.01).mean()
            )


def test_vcf_in_any_wrapping_and_bcf_agree(tmp_path):
    text = vcf("1 6 rs1 A C,AT", "1 20 . t a")
    expected = effects(text)
    assert expected[["chrom", "pos", "alt", "effect"]].values.tolist() == [
        ["chr1", 6, "C", "lost"],
        ["chr1", 6, "AT", "lost"],
        ["chr1", 20, "a", "gained"],
    ]
    (tmp_path / "a.vcf").write_text(text)
    with (
        pysam.VariantFile(tmp_path / "a.vcf") as source,
        pysam.VariantFile(tmp_path / "a.bcf", "wb", header=source.header) as binary,
    ):
        for record in source:
            binary.write(record)
    bcf, spaced = (tmp_path / "a.bcf").read_bytes(), text.replace("\t", "  ")
    for other in (
        bcf,
        gzip.decompress(bcf),
        gzip.compress(text.encode("utf-16")),
        spaced,
        text[len(HEADER) :],
    ):
        pd.testing.assert_frame_equal(effects(other), expected)
    with pytest.raises(pairscan.InputError, match="cut short or damaged"):
        effects(gzip.decompress(bcf)[:-9])
    assert effects(HEADER).empty


def test_what_is_skipped_is_counted_and_named(caplog):
    rows = [
        "1 6 . A <DEL>,*,C",
        "1 6 . A A]2:5]",
        f"1 6 . A {'A' * 101}",
        "9 6 . A C",
        "1 99 . A C",
    ]
    assert len(effects(vcf(*rows, "1 7 . G C"))) == 1
    for part in (
        "3 alleles that are symbolic",
        "1 alleles that are longer",
        "the genome lacks: 9:6",
        "past a contig's end: 1:99",
        "differs from the genome: 1:7 is T and not G",
    ):
        assert part in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            vcf(*(f"1 {at} . G C" for at in range(1, 9))),
            "differs from the genome in 7 of 8.*assembly",
        ),
        (vcf("9 6 . A C"), r"none of its contigs \(9\)"),
        (vcf("1 6 . - C"), "line 4: REF is '-'"),
        (vcf("1 x . A C"), "line 4: 'x' is not a coordinate"),
        (vcf("1 6 . A C") + "1\t7\t.\tT\tA", "line 5: this row has 5 columns"),
        ("chrom\tpos\tref\talt\n1\t6\tA\tC\n", "line 1: its columns are"),
        ("", "is empty"),
    ],
)
def test_a_bad_file_is_refused(text, message):
    with pytest.raises(pairscan.InputError, match=message):
        effects(text)


def test_a_change_in_the_enhancer_of_alas2_costs_its_gata1_site(data):
    calls = io.StringIO(vcf("X 55054635 . A G,C"))
    table = pairscan.variants(
        data / "motifs/hocomoco11_di/GATA1*", data / "human/chrX.fa.gz", calls
    )
    assert table.effect.tolist() == ["lost", "lost"]
