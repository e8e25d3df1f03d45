"""Small studies, as configs with their input files."""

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


def write_family(project):
    """Four variants of the tRNA, as family.fa and family.dbn."""
    swaps = [("GCCC", "GCCC"), ("CAGUC", "CAAUU"), ("UGAAAA", "CUAUAA"), ("UUCGAU", "UUCAAA")]
    family = {f"t{index}": TRNA.replace(*swap) for index, swap in enumerate(swaps)}
    nested = TRNA_STRUCTURE.replace("[", ".").replace("]", ".")
    structures = "".join(f">{name}\n{bases}\n{nested}\n" for name, bases in family.items())
    return project.write("family.fa", fasta(family)), project.write("family.dbn", structures)


def full_study(project):
    """The small study, with every other step too."""
    config, (sequences, structures) = small_study(project), write_family(project)
    return changed(config, "scan", background="genome") | {
        "targets": {"mine": {"require": [{"motif": "LONG", "start": -50, "end": 0}]}},
        "hotspots": {"window": 3000},
        "align": {"mine": {"query": "q.dbn", "sequences": sequences, "suboptimal": 1}},
        "compare": {"mine": {"structures": [structures], "method": "edit"}},
        "consensus": {"mine": {"sequences": sequences}},
    }


def changed(config, section, **values):
    config = copy.deepcopy(config)
    config[section].update(values)
    return config


def only(config, *sections):
    return {section: config[section] for section in sections}
