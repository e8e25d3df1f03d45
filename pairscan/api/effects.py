"""What variants do to sites."""

import itertools
from typing import TYPE_CHECKING, Unpack

from pairscan.api.call import Call
from pairscan.api.keys import File, Motifs, Output, Sequences, VariantKeys
from pairscan.api.motifs import plans_of
from pairscan.api.results import Result
from pairscan.api.step import Step
from pairscan.lib.io.tables import Table

if TYPE_CHECKING:
    from pandas import DataFrame

_EFFECTS = "effects.tsv.gz"


def _variants(call: Call) -> Result:
    from pairscan.lib.motifs.plan import all_pvalues
    from pairscan.lib.native.threads import ordered_map
    from pairscan.lib.variants.alleles import AlleleReader, Alleles
    from pairscan.lib.variants.effects import COLUMNS, EffectFinder

    vcf = call.document("vcf")
    genome, plans = plans_of(call)
    finder = EffectFinder(genome, plans, list(ordered_map(all_pvalues, plans, call.threads)))

    def rows(alleles: Alleles) -> str:
        return str(finder.text(alleles, finder.effects(alleles)).data, "utf-8")

    batches = AlleleReader(vcf, genome, call.keys["max_length"]).batches()
    # Read ahead of the header, so that a file of another kind or assembly prints nothing.
    first = list(itertools.islice(batches, 1))
    body = ordered_map(rows, itertools.chain(first, batches), call.threads)
    return Result({_EFFECTS: Table(COLUMNS, body)})


VARIANTS = Step(
    sections=("genome", "scan", "variants"),
    inputs=("motifs", "vcf", "genome"),
    keys=VariantKeys,
    tables=(_EFFECTS,),
    compute=_variants,
)


@VARIANTS.describes
def variants(
    motifs: Motifs,
    genome: "Sequences | None" = None,
    vcf: "File | DataFrame | None" = None,
    *,
    output: Output = None,
    threads: int | None = None,
    **keys: Unpack[VariantKeys],
) -> "DataFrame":
    """Tell which sites each variant loses, gains, weakens or strengthens.

    The table is the workflow's `effects.tsv.gz`. `vcf` is a VCF or BCF file, or a DataFrame with
    chrom, pos, ref and alt. The rest is as in `scan`.

    >>> import pandas as pd
    >>> import pairscan
    >>> calls = pd.DataFrame({"chrom": ["a"], "pos": [7], "ref": ["G"], "alt": ["C"]})
    >>> effects = pairscan.variants("resources/demo/motifs.txt", {"a": "CCTAAGGAGGTCC"}, calls)
    >>> effects[["pos", "ref", "alt", "motif", "effect"]]
       pos ref alt motif effect
    0    7   G   C    SD   lost
    """
    arguments = {"motifs": motifs, "genome": genome, "vcf": vcf, **keys}
    return VARIANTS.frame(arguments, output, threads)
