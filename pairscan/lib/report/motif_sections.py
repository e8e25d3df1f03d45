"""Where the sites lie."""

from pathlib import Path

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.intermediates import read_records
from pairscan.lib.plot_data import SiteDensity
from pairscan.lib.report import motif_plots
from pairscan.lib.report.contents import ScanFiles
from pairscan.lib.report.previews import Preview, counted
from pairscan.lib.report.workspace import Section, Workspace

_MAX_CONTIGS, _MAX_POINTS = 25, 250


def _rates(genome: Genome, bin_size: int, counts: Ints) -> dict[str, tuple[Floats, Floats]]:
    """The longest contigs, in genome order. A bin that spans two contigs is shared between them."""
    longest = np.sort(np.argsort(-genome.lengths, kind="stable")[:_MAX_CONTIGS])
    step = max(bin_size, genome.lengths.max() // _MAX_POINTS // bin_size * bin_size)
    borders = np.minimum(np.arange(counts.shape[1] + 1) * bin_size, genome.size)
    totals, rates = np.pad(np.cumsum(counts, axis=1), ((0, 0), (1, 0))), {}
    for contig in (contig for contig in longest if genome.lengths[contig]):
        length = genome.lengths[contig]
        edges = np.linspace(0, length, max(length // step, 1) + 1)
        sites = np.diff([np.interp(genome.starts[contig] + edges, borders, own) for own in totals])
        rates[genome.names[contig]] = edges, 1000 * sites / np.diff(edges)
    return rates


def scan_section(
    work: Workspace, genome: Genome, files: ScanFiles, hotspots: Path | None
) -> Section:
    summary = work.table(files.summary)
    [density] = read_records(files.density, SiteDensity)
    by_bin, by_motif = density.by_bin, density.by_motif
    rows = [
        {**row, "sites": str(count)} for row, count in zip(summary.rows, by_motif, strict=False)
    ]
    total = f"{counted(int(by_motif.sum()), 'site')} of {counted(summary.total, 'motif')}"
    work.found(f"Scan: {total}", files.bed)
    section: Section = {
        "total": total,
        "summary": Preview(summary.path, [*summary.columns, "sites"], rows, summary.total),
    }
    places: dict[str, list[int]] = {}
    if hotspots:
        section["hotspots"] = clusters = work.table(hotspots, 1000)
        work.found(f"Hotspots: {counted(clusters.total, 'cluster')}", hotspots)
        for row in clusters.rows:
            places.setdefault(row["chrom"], []).append(int(row["start"]))
    if (rates := _rates(genome, density.bin_size, by_bin)) and work.max_plots:
        tracks = [row["motif"] for row in rows] if len(by_bin) == summary.total else ["all motifs"]
        section["plot"] = work.plot(motif_plots.along_contigs(rates, tracks, places), "sites")
    return section | {"contigs": len(genome.names), "contigs_shown": len(rates)}
