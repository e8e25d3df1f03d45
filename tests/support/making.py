"""Small inputs for tests."""

import itertools
import re
import struct

import numpy as np

from pairscan.lib.genome.alphabet import decode
from pairscan.lib.genome.sequences import read_sequences
from pairscan.lib.genome.store import write_genome
from pairscan.lib.io.documents import Document
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.motif import Motif
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.structure import Rna

TRNA = "GCCCGGAUAGCUCAGUCGGUAGAGCAGGGGAUUGAAAAUCCCCGUGUCCUUGGUUCGAUUCCGAGUCCGGGCA"
TRNA_STRUCTURE = "(((((((..((((.....[..)))).(((((.......))))).....(((((..]....))))))))))))."


def document(text, name="input.txt"):
    return Document(name, text.encode() if isinstance(text, str) else text)


def random_dna(rng, length, shares=(0.25, 0.25, 0.25, 0.25)):
    return decode(rng.choice(len(shares), length, p=shares).astype(np.uint8))


def reverse(dna):
    return dna.translate(str.maketrans("ACGTUN", "TGCAAN"))[::-1]


def fasta(contigs):
    return "".join(f">{name}\n{bases}\n" for name, bases in contigs.items())


def genome_of(folder, contigs):
    sequences = read_sequences(document(fasta(contigs)))
    return write_genome(sequences, folder / "bases.bin", folder / "contigs.json")


def random_matrix(rng, length):
    """A PWM or a di-PWM; some have tied scores, weak flanks or forbidden bases."""
    paired = rng.random() < 0.6
    weights = rng.normal(size=(length - 1, 16) if paired else (length, 4))
    weights *= rng.choice([0.1, 1, 3], size=(len(weights), 1))
    if rng.random() < 0.3:
        weights = weights.round()
    if rng.random() < 0.2:
        weights[rng.integers(len(weights)), rng.integers(4)] = -np.inf
    return Matrix.from_pairs(weights) if paired else Matrix.from_bases(weights)


def consensus_text(name, word):
    rows = (" ".join("20" if base == letter else "0" for letter in word) for base in "ACGT")
    return f">{name}\n" + "".join(f"{base} {row}\n" for base, row in zip("ACGT", rows, strict=True))


def consensus_motif(word):
    weights = np.array([[1.0 if base == letter else -2.0 for base in "ACGT"] for letter in word])
    return Motif(word, word, "pwm", Matrix.from_bases(weights))


def all_words(matrix):
    words = np.array(list(itertools.product(range(4), repeat=matrix.length)), np.uint8)
    columns = np.arange(matrix.length - 1)
    return words, matrix.weights[columns, words[:, :-1], words[:, 1:]].sum(axis=1)


def rna_of(sequence, structure, name="query"):
    return read_structures([document(f">{name}\n{sequence}\n{structure}\n")])[0]


def random_rna(rng, length, kind):
    """`kind` is nested, crossing, or multiple (bases in several pairs)."""
    arcs = set()
    for _ in range(2 * length):
        i, j = sorted(rng.choice(length, 2, replace=False).tolist())
        shares = any({i, j} & set(arc) for arc in arcs)
        crosses = any(a < i < b < j or i < a < j < b for a, b in arcs)
        if (kind == "multiple" or not shares) and (kind != "nested" or not crosses):
            arcs.add((i, j))
        if len(arcs) >= 0.7 * length:
            break
    return Rna("random", rng.integers(0, 4, length, np.uint8), tuple(sorted(arcs)))


def two_bit(contigs, version=0, order="<"):
    """UCSC's 2bit, with its blocks of N and of lower case."""

    def blocks(pattern, bases):
        spans = [match.span() for match in re.finditer(pattern, bases)]
        numbers = [
            len(spans),
            *(start for start, _ in spans),
            *(end - start for start, end in spans),
        ]
        return struct.pack(f"{order}{len(numbers)}I", *numbers)

    index, records = b"", b""
    first = 16 + sum(len(name) + 5 + 4 * version for name in contigs)
    for name, bases in contigs.items():
        offset = struct.pack(order + "IQ"[version], first + len(records))
        index += bytes([len(name)]) + name.encode() + offset
        digits = bases.upper().translate(str.maketrans("TCAGN", "01230")) + "0" * (-len(bases) % 4)
        records += (
            struct.pack(f"{order}I", len(bases)) + blocks("[Nn]+", bases) + blocks("[a-z]+", bases)
        )
        records += bytes(4) + bytes(int(digits[i : i + 4], 4) for i in range(0, len(digits), 4))
    return struct.pack(f"{order}4I", 0x1A412743, version, len(contigs), 0) + index + records
