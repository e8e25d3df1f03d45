"""One enrichment analysis, from its files to its tables."""

from collections.abc import Sequence

import numpy as np

from pairscan.lib.enrichment import window_tables
from pairscan.lib.enrichment.anchors import read_anchors
from pairscan.lib.enrichment.findings import findings_of, group_leaders
from pairscan.lib.enrichment.gene_lists import read_gene_list
from pairscan.lib.enrichment.pairs import find_pairs
from pairscan.lib.enrichment.regions import Regions, check_copies
from pairscan.lib.enrichment.settings import EnrichmentSettings
from pairscan.lib.enrichment.windows import find_windows
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.documents import Document
from pairscan.lib.io.tables import Files, Table
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.motifs.similarity import frequencies
from pairscan.lib.plot_data import SiteProfile


def read_regions(
    genome: Genome, anchor_file: Document, gene_list: Document | None, settings: EnrichmentSettings
) -> Regions:
    anchors = read_anchors(anchor_file, genome, settings, sense=settings.sense_only)
    tested = np.ones(len(anchors), bool)
    if gene_list:
        choice = {"gene_set": settings.gene_set, "gene_column": settings.gene_column}
        tested = read_gene_list(gene_list, anchors, **choice)
    regions = Regions(genome, anchors, tested, settings)
    check_copies(regions, (gene_list or anchor_file).name)
    return regions


class Enrichment:
    def __init__(self, regions: Regions, plans: Sequence[Plan], threads: int) -> None:
        self._regions, self._windows = regions, find_windows(regions, plans, threads)
        self._leaders = group_leaders(self._windows, both_strands=not regions.settings.sense_only)
        self._findings = findings_of(self._windows, self._leaders)
        self._pairs = find_pairs([finding.window for finding in self._findings], regions)

    def files(self) -> Files:
        made = window_tables
        return {
            "pairs.tsv": Table.of_rows(made.PAIR_COLUMNS, made.pair_rows(self._pairs)),
            "findings.tsv": Table.of_rows(made.FINDING_COLUMNS, made.finding_rows(self._findings)),
            "sites.tsv": Table.of_rows(
                made.SITE_COLUMNS, made.site_rows(self._windows, self._regions)
            ),
            "windows.tsv": Table.of_rows(
                made.WINDOW_COLUMNS, made.window_rows(self._windows, self._leaders)
            ),
        }

    def profiles(self) -> list[SiteProfile]:
        """One for each motif that has a finding."""
        shown = {finding.window.motif: finding.window.profile for finding in self._findings}
        return [SiteProfile(m.id, frequencies(m.matrix), *own) for m, own in shown.items()]
