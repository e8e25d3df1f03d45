"""Where the sites lie, what variants do to them, and which motifs were learned."""

import json
from pathlib import Path

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.genome.store import Genome
from pairscan.lib.io.intermediates import load, read_records
from pairscan.lib.io.tables import rows_of
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.plan import Plan
from pairscan.lib.motifs.similarity import frequencies, pair_frequencies
from pairscan.lib.plot_data import SiteDensity, StoredAlleles
from pairscan.lib.report import motif_plots
from pairscan.lib.report.contents import LearnFiles, ScanFiles, VariantFiles
from pairscan.lib.report.previews import Preview, counted
from pairscan.lib.report.workspace import Section, Workspace

_MAX_CONTIGS, _MAX_POINTS = 25, 250
_MAX_LOGOS = 5000  # as many as a table shows


def logo_data(plans: Path) -> str:
    """What the page draws any motif's logo from. A share is two hexadecimal digits."""
    found = []
    for motif in (plan.motif for plan in load(plans, Plan)[:_MAX_LOGOS]):
        shares = (frequencies if motif.kind == "pwm" else pair_frequencies)(motif.matrix)
        digits = np.rint(255 * shares).astype(np.uint8).tobytes().hex()
        found.append([motif.id, [motif.name, motif.kind, digits]])
    return json.dumps(found)


def learn_section(work: Workspace, files: LearnFiles) -> Section:
    name, evaluation = work.name_of(files.motif), work.table(files.evaluation)
    section: Section = {"name": name, "table": evaluation}
    if not (rows := files.motif.read_text("utf-8").splitlines()[1:]):
        work.found(f"Learning {name}: no motif was found", files.evaluation)
        return section
    matrix = Matrix.from_pairs(np.loadtxt(rows, ndmin=2))
    di_pwm, pwm = evaluation.rows[:2]
    like = f"; it is closest to {di_pwm['closest_name']}" * (di_pwm["closest"] != ".")
    work.found(
        f"Learning {name}: a motif of {matrix.length} bases, with a held-out area under the ROC "
        f"curve of {float(di_pwm['auc']):.2f} as a di-PWM and {float(pwm['auc']):.2f} as a PWM"
        + like,
        files.motif,
    )
    if work.max_plots:
        section["logo"] = work.plot(motif_plots.logo(frequencies(matrix)), "learn", name, "logo")
        dependencies = motif_plots.dependencies(pair_frequencies(matrix))
        section["dependencies"] = work.plot(dependencies, "learn", name, "dependencies")
    return section | {"found": True}


def variants_section(work: Workspace, files: VariantFiles) -> Section:
    name, [alleles] = work.name_of(files.effects), read_records(files.alleles, StoredAlleles)
    summary = work.table(files.summary, 1000)
    totals = dict.fromkeys(summary.columns[2:], 0)
    for row in rows_of(files.summary):
        totals = {effect: total + int(row[effect]) for effect, total in totals.items()}
    sites = ", ".join(f"{total:,} {effect}" for effect, total in totals.items())
    skipped = f" ({alleles.skipped:,} more were skipped)" * bool(alleles.skipped)
    sentence = f"{counted(alleles.used, 'allele')}{skipped}, with sites {sites}"
    work.found(f"Variants {name}: {sentence}", files.effects)
    effects = work.table(files.effects, 1000, sum(totals.values()))
    return {"name": name, "sentence": sentence, "summary": summary, "effects": effects}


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
    section: Section = {"summary": summary, "total": "The BED of all sites is switched off"}
    density = read_records(files.density, SiteDensity)[0] if files.density else None
    if density and files.bed:
        counts = zip(summary.rows, density.by_motif, strict=False)
        rows = [{**row, "sites": str(count)} for row, count in counts]
        section["summary"] = Preview(summary.path, [*summary.columns, "sites"], rows, summary.total)
        sites = counted(int(density.by_motif.sum()), "site")
        section["total"] = f"{sites} of {counted(summary.total, 'motif')}"
        work.found(f"Scan: {section['total']}", files.bed)
    places: dict[str, list[int]] = {}
    if hotspots:
        section["hotspots"] = clusters = work.table(hotspots, 1000)
        work.found(f"Hotspots: {counted(clusters.total, 'cluster')}", hotspots)
        for row in clusters.rows:
            places.setdefault(row["chrom"], []).append(int(row["start"]))
    if density and work.max_plots and (rates := _rates(genome, density.bin_size, density.by_bin)):
        is_one_track = len(density.by_bin) != summary.total
        tracks = ["all motifs"] if is_one_track else [row["motif"] for row in summary.rows]
        section["plot"] = work.plot(motif_plots.along_contigs(rates, tracks, places), "sites")
        section |= {"contigs": len(genome.names), "contigs_shown": len(rates)}
    return section
