"""A small study with every genome-wide step."""

import copy

import numpy as np

from making import TRNA, TRNA_STRUCTURE, consensus_text, fasta, random_dna, reverse

WORD = "GATTACAGGCTT"


def small_study(project):
    rng = np.random.default_rng(1)
    genes = "".join(random_dna(rng, 150) + WORD + random_dna(rng, 138) for _ in range(20))
    contigs = {
        "one": genes + TRNA.replace("U", "T"),
        "tiny": "AC",
        "two": reverse(TRNA) + genes[:900].lower(),
    }
    anchors = "".join(f"one\t{300 * i + 200}\t{300 * i + 290}\tg{i}\t0\t+\n" for i in range(20))
    motifs = consensus_text("LONG", WORD) + consensus_text("A/B", "TGCAT")
    return {
        "genome": {
            "fasta": project.write("my génome.fa", fasta(contigs)),
            "annotation": project.write("genes.bed", anchors),
        },
        "scan": {"motifs": [project.write("motifs.txt", motifs)], "ratio": 0.9},
        "enrichment": {"up": {"anchors": "genes", "upstream": 150, "downstream": 50}},
        "homology": {"queries": [project.write("q.dbn", f">tRNA\n{TRNA}\n{TRNA_STRUCTURE}\n")]},
    }


def changed(config, section, **values):
    config = copy.deepcopy(config)
    config[section].update(values)
    return config


def only(config, *sections):
    return {section: config[section] for section in sections}
