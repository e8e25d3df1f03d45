"""RNA families with a known structure."""

from making import TRNA, TRNA_STRUCTURE, rna_of
from pairscan.lib.rna.structure import nested_part

CLOVERLEAF = nested_part(rna_of(TRNA, TRNA_STRUCTURE).arcs)


def relatives(rng, count):
    """tRNAs with a third of their pairs and a fifth of their free bases drawn anew."""
    family = {}
    for index in range(count):
        letters = [rng.choice(list("ACGU")) if rng.random() < 0.2 else base for base in TRNA]
        for i, j in CLOVERLEAF:
            new = rng.choice(["GC", "CG", "GC", "CG", "AU", "UA"])
            letters[i], letters[j] = new if rng.random() < 0.33 else TRNA[i] + TRNA[j]
        family[f"t{index}"] = "".join(letters)
    return family
