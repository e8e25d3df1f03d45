"""Where sites are over-represented: around anchors, or anywhere."""

from typing import TYPE_CHECKING, Literal, Unpack

from pairscan.api.call import Call
from pairscan.api.keys import EnrichKeys, HotspotKeys, Motifs, Output, Sequences
from pairscan.api.motifs import plans_of
from pairscan.api.results import Result
from pairscan.api.sites import plans_within_limit
from pairscan.api.step import Step
from pairscan.lib.errors import InputError, setting

if TYPE_CHECKING:
    from pandas import DataFrame


def _enrich(call: Call) -> Result:
    from pairscan.lib.enrichment.analysis import Enrichment, read_regions
    from pairscan.lib.enrichment.settings import EnrichmentSettings

    anchors = call.optional_document("anchors") or call.genome_file("annotation", needed=True)
    if not anchors:
        remedy = "Give `annotation`, or a file of `anchors`"
        raise InputError(setting("anchors"), "gene starts need an annotation", remedy)
    genes = call.optional_document("genes")
    genome, plans = plans_of(call)
    regions = read_regions(genome, anchors, genes, call.settings(EnrichmentSettings))
    return Result(Enrichment(regions, plans, call.threads).files())


def _hotspots(call: Call) -> Result:
    from pairscan.lib.enrichment.hotspots import HotspotSearch, hotspot_table
    from pairscan.lib.genome.chunks import Chunk

    genome, plans = plans_within_limit(call)
    search = HotspotSearch(genome, plans, call.keys["window"])
    tally = search.search(Chunk(0, genome.size), call.threads)
    return Result({"hotspots.tsv": hotspot_table([tally], genome, plans)})


ENRICH = Step(
    sections=("genome", "scan", "enrichment"),
    inputs=("motifs", "genome"),
    keys=EnrichKeys,
    tables=("windows.tsv", "findings.tsv", "sites.tsv", "pairs.tsv"),
    compute=_enrich,
)
HOTSPOTS = Step(
    sections=("genome", "scan", "hotspots"),
    inputs=("motifs", "genome"),
    keys=HotspotKeys,
    tables=("hotspots.tsv",),
    compute=_hotspots,
)


@ENRICH.describes
def enrich(
    motifs: Motifs,
    genome: "Sequences | None" = None,
    *,
    table: Literal["windows", "findings", "sites", "pairs"] = "windows",
    output: Output = None,
    threads: int | None = None,
    **keys: Unpack[EnrichKeys],
) -> "DataFrame":
    """Find the windows around gene starts or peaks in which a motif's sites are over-represented.

    `table` chooses among the workflow's four tables, and an `output` folder gets them all.
    `anchors` may be a DataFrame with chrom, start and end, and `genes` a list of names. The rest
    is as in `scan`.

    >>> import pairscan
    >>> chloroplast = "resources/demo/NC_000932.gb.gz"
    >>> windows = pairscan.enrich(
    ...     "resources/demo/motifs.txt", chloroplast, annotation=chloroplast,
    ...     pvalue=2e-3, upstream=200, downstream=200, strand="sense",
    ... )
    >>> best = windows[windows.motif == "SD"].iloc[0]
    >>> bool(-25 < best.start < best.end < 0), bool(best.adjusted_pvalue < 0.05)
    (True, True)
    """
    return ENRICH.frame({"motifs": motifs, "genome": genome, **keys}, output, threads, table)


@HOTSPOTS.describes
def hotspots(
    motifs: Motifs,
    genome: "Sequences | None" = None,
    *,
    output: Output = None,
    threads: int | None = None,
    **keys: Unpack[HotspotKeys],
) -> "DataFrame":
    """Find clusters of one motif's sites, anywhere in the genome.

    The table is the workflow's `hotspots.tsv`. The arguments are those of `scan`.

    >>> import pairscan
    >>> genome = {"a": "CT" * 500 + "TAAGGAGGTCATC" * 10 + "CT" * 500}
    >>> pairscan.hotspots("resources/demo/motifs.txt", genome)[["start", "end", "motif", "sites"]]
       start   end motif  sites
    0   1000  1126    SD     10
    """
    return HOTSPOTS.frame({"motifs": motifs, "genome": genome, **keys}, output, threads)
