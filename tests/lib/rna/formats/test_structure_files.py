import itertools

import numpy as np
import pytest

from making import document, random_rna, rna_of
from pairscan.lib.errors import InputError
from pairscan.lib.genome.alphabet import RNA, decode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.structure import crosses, dot_bracket, nested_part
from samples import ARCS, BPSEQ, CT, SEQUENCE, STOCKHOLM


def read(text, member=None):
    return read_structures([document(text, "q.txt")], member)


@pytest.mark.parametrize(
    "text",
    [
        f">q of note\n{SEQUENCE}\n(([[..))..]]\n",
        f"{SEQUENCE}\n(([[..))..]] ( -1.20)\n",
        ">q\nggacaa\nccttgt\n<<{{..\n>>..}}\n",
        ">q\nGGACAA\n((AA..\nCCUUGU\n))..aa\n",
        ">q\nGGACAACCUUGU\n((AA..))..\naa\n",
        "Filename: x\n" + BPSEQ,
        "12 ENERGY = -1.2 q\n" + CT,
        STOCKHOLM,
    ],
)
def test_formats_give_the_same_structure(text):
    [rna] = read(text)
    assert (rna.name, decode(rna.bases, RNA), rna.arcs) == ("q", SEQUENCE, ARCS)


def test_a_named_row_of_an_alignment():
    assert len(read(STOCKHOLM, "two")[0].arcs) == 5
    with pytest.raises(InputError, match="no row is called 'three'"):
        read(STOCKHOLM, "three")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">q\nGGGAAACCC\n(((...)).\n", r"q.txt, line 3: '\(' at position 1 is never closed"),
        (">q\nGGGAAACCC\n((....)))\n", r"line 3: '\)' at position 9 closes nothing"),
        (">q\nGGGAAACCC\n(((..)))\n", "line 3: 'q' has 9 letters but 8 structure marks"),
        (">q\nGGGAZACCC\n(((...)))\n", "line 2: 'Z' at column 5 is not a nucleotide"),
        (">q\nGGGAAACCC\n", "line 2: 'q' has no structure"),
        (
            "12 q\n" + CT.replace("1 G 0 2 8", "1 G 0 2 9"),
            "line 2: base 1 pairs with 9, but 9 with 0",
        ),
        ("13 q\n" + CT, "line 1: the title announces 13 bases"),
        (BPSEQ.replace("5 A 0", "5 A"), "line 5: this row is incomplete"),
    ],
)
def test_bad_files_name_line_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("seed", range(20))
def test_the_nested_part_is_the_largest(seed):
    arcs = random_rna(np.random.default_rng(seed), 12, "multiple").arcs

    def nested(chosen):
        return not any(
            crosses(a, b) or set(a) & set(b) for a, b in itertools.combinations(chosen, 2)
        )

    kept = nested_part(arcs)
    assert nested(kept)
    assert not any(map(nested, itertools.combinations(arcs, len(kept) + 1)))


@pytest.mark.parametrize("seed", range(20))
def test_dot_bracket_keeps_crossing_arcs(seed):
    rna = random_rna(np.random.default_rng(seed), 30, "crossing")
    assert rna_of("A" * 30, dot_bracket(30, rna.arcs)).arcs == rna.arcs


@pytest.mark.parametrize(
    ("name", "length", "arcs"),
    [
        ("1A4D_1_A-B-basepair_detail.txt", 36, 16),
        ("1EHZ.dbn", 76, 18),
        ("1ymo.bpseq", 47, 15),
        ("bpRNA_high_order.dbn", 33, 10),
        ("example_small.bpseq", 20, 8),
        ("example_small.ct", 20, 8),
        ("pseudobase++_short.dbn", 47, 9),
        ("rnafold_output.txt", 100, 26),
        ("rnaview_tr0001.pdb.out", 76, 30),
    ],
)
def test_real_files(data, name, length, arcs):
    path = data / "rna/formats" / name
    rnas = read_structures([Document.at(path)])
    assert (len(rnas[0]), len(rnas[0].arcs)) == (length, arcs)
    assert len(rnas) == max(1, sum(line.startswith(">") for line in path.read_text().splitlines()))


def test_records_of_one_length_with_no_pairs_are_no_alignment():
    rnas = read_structures([document(">a\nACGU\n....\n>b\nGGCA\n....\n")])
    assert [(rna.name, len(rna), rna.arcs) for rna in rnas] == [("a", 4, ()), ("b", 4, ())]
