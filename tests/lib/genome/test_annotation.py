import pytest

from making import document, genome_of
from pairscan.lib.enrichment.anchors import read_anchors, read_gene_list
from pairscan.lib.errors import InputError
from pairscan.lib.genome.annotation import read_features
from pairscan.lib.genome.contig_names import match_contigs, read_aliases
from pairscan.lib.io.documents import Document
from running import ROOT


def places(text):
    return [mark[:3] for mark in read_features(document(text))]


def gff(*rows):
    return "".join(
        f"c\t.\t{kind}\t{start}\t{end}\t.\t{strand}\t.\t{tags}\n"
        for kind, start, end, strand, tags in rows
    )


@pytest.mark.parametrize(
    "text",
    [
        "c\t100\t200",
        "c 100 200",
        "track name=x\nchrom\tstart\tend\nc\t100\t200\t.\t.\t.\n",
        '"chrom","start","end"\n"c",100,200\n,,\n',
        "c\t120\t400\t.\t5\t.\t1\t-1\t1\t30",
        "c\t100\t200\t.\t5\t.\t1\t-1\t1\t-1",
    ],
)
def test_one_peak_in_every_form(text):
    assert places(text) == [("c", 150, 0)]


def test_stranded_intervals_give_their_five_prime_ends():
    assert places("c\t10\t20\ta\t0\t+\nc\t10\t20\tb\t0\t-") == [("c", 10, 1), ("c", 19, -1)]


def test_isoforms_and_bare_exons_give_one_gene_start():
    rows = [
        ("exon", 101, 150, "-", 'gene_id "g"; transcript_id "t2";'),
        ("exon", 101, 120, "-", 'gene_id "g"; transcript_id "t1";'),
        ("exon", 180, 200, "-", 'gene_id "g"; transcript_id "t1";'),
    ]
    assert places(gff(*rows)) == [("c", 199, -1)]


def test_gff3_children_join_their_gene_and_other_features_are_no_genes():
    rows = [
        ("region", 1, 900, "+", "ID=r"),
        ("CDS", 5, 30, "+", "ID=cds;Parent=t"),
        ("gene", 11, 90, "+", "ID=g;Name=abc%2C1"),
        ("mRNA", 11, 90, "+", "ID=t;Parent=g"),
        ("CDS", 301, 400, "-", "ID=lone"),
    ]
    marks = read_features(document(gff(*rows) + "##FASTA\n>c\nACGT\n"))
    assert [(mark.base, mark.names[0]) for mark in marks] == [(4, "abc,1"), (399, "lone")]


def test_genbank_genes():
    marks = read_features(Document.at(ROOT / "resources/demo/NC_000932.gb.gz"))
    assert [mark[1:3] for mark in marks if mark.names[0] == "psbA"] == [(1443, -1)]
    assert sum(mark.names[0].startswith("trn") for mark in marks) == 35


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c\t1\t5\nc\t9\t5", "line 2: 9 to 5 is not an interval"),
        ("c\t1\t5\nc\t1e+05\t100200", r"line 2: '1e\+05' is not a coordinate"),
        ("c\t1\t5\tx\t0\tup", "line 1: 'up' is not a strand"),
        ("c\t1\t5\t.\t5\t.\t1\t-1\t1\t30", "line 1: the summit '30' is not inside"),
        (gff(("gene", 1, 5, "+", "ID=a")) + "c\t.\tgene\t1\n", "line 2: too few columns"),
        ("# nothing\n", "holds no gene or interval"),
    ],
)
def test_bad_files_name_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        places(text)


def test_contig_names_match_across_providers():
    names = ["chr1", "chrM", "NC_000913", "NC_000001.10", "chr9"]
    matched = match_contigs(names, ["1", "MT", "NC_000913.3", "NC_000001.11"], "a.bed")
    assert matched == {"chr1": 0, "chrM": 1, "NC_000913": 2}
    with pytest.raises(
        InputError, match=r"a.bed: none of its contigs \(chr1\) is in the genome \(I, II\)"
    ):
        match_contigs(["chr1"], ["I", "II"], "a.bed")


def test_an_alias_row_with_a_spreadsheet_error_is_no_comment():
    [group] = read_aliases(document("# ucsc\tensembl\n#N/A\tchr1\t1\n"))
    assert group >= {"chr1", "1"}


@pytest.fixture
def anchors(tmp_path, caplog):
    rows = [
        ("exon", 10 * i + 1, 99, "+", f'gene_id "ENSG0000{i}.7"; gene_name "Gene{i}";')
        for i in range(8)
    ]
    text = gff(*rows, ("exon", 500, 600, "+", 'gene_id "far";')) + gff(rows[0]).replace("c", "d", 1)
    return read_anchors(document(text), genome_of(tmp_path, {"chrc": "A" * 100}))


def test_rows_off_the_genome_are_skipped_and_counted(anchors, caplog):
    assert len(anchors) == 8
    assert "1 on absent contigs and 1 past" in caplog.get_records("setup")[-1].getMessage()


def test_a_gene_list_from_a_spreadsheet(anchors, caplog):
    text = (
        'Symbol\tfold\r\n"GENE1"\t2\r\ngene1\t2\r\nENSG00002.12\t1\r\nENSG00005\t3\r\nnope\t4\r\n'
    )
    listed = read_gene_list(document(text.encode("utf-16")), anchors)
    assert list(listed.nonzero()[0]) == [1, 2, 5]
    assert "nope" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"), [("x\ny", r"none of its genes \(x, y\)"), ("Gene1", "too few")]
)
def test_a_gene_list_that_gives_no_test_is_refused(anchors, text, message):
    with pytest.raises(InputError, match=message):
        read_gene_list(document(text), anchors)
