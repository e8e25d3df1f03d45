"""Write the report, its plots, and the lines that end a run."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from job import Job, run
from pairscan.lib.genome.store import optional_genome
from pairscan.lib.io.intermediates import load_all
from pairscan.lib.io.output import write_text
from pairscan.lib.report.contents import (
    CompareFiles,
    ConsensusFiles,
    Contents,
    EnrichmentFiles,
    HomologyFiles,
    LearnFiles,
    ScanFiles,
    VariantFiles,
)
from pairscan.lib.report.page import build_report
from pairscan.lib.report.run_section import run_section
from pairscan.lib.rna.search.hit_files import HitAlignment


def main(job: Job) -> None:
    page, params = Path(job.output.page), job.params
    contents = _contents(job)
    queries = list(contents.homology.alignments) if contents.homology else [""]
    logs = list(
        dict.fromkeys(log.replace("{query}", own) for log in params.logs for own in queries)
    )
    section = run_section(
        params.settings, params.skipped, job.input.records, params.local_files, logs
    )
    report = build_report(contents, section)
    Path(job.output.plots).mkdir(exist_ok=True)
    for plot in report.plots:
        write_text(Path(job.output.plots, plot.file), plot.svg)
    write_text(job.output.findings, report.closing_lines(page))
    write_text(page, report.html)


def _contents(job: Job) -> Contents:
    def paths(name: str) -> list[Path]:
        return [Path(file) for file in job.input.get(name, [])]

    def grouped(step: str, kind: Any) -> list[Any]:
        """One `kind` for each analysis, from the inputs that are named after its fields."""
        return list(map(kind, *(paths(f"{step}_{field.name}") for field in fields(kind))))

    scan = [path for field in fields(ScanFiles) for path in paths(f"scan_{field.name}")]
    settings, homology = job.params.settings, None
    if "homology" in settings:
        [hits], alignments = paths("hits"), dict(load_all(paths("hit_alignments"), HitAlignment))
        evalue, is_annotated = settings["homology"]["evalue"], job.params.is_annotated
        homology = HomologyFiles(hits, alignments, evalue, is_annotated)
    return Contents(
        results=Path(job.output.page).parent,
        genome=optional_genome(job.input),
        plans=next(iter(paths("plans")), None),
        scan=ScanFiles(*scan) if scan else None,
        hotspots=next(iter(paths("hotspots")), None),
        homology=homology,
        enrichment=grouped("enrichment", EnrichmentFiles),
        analyses=settings.get("enrichment", {}),
        targets=paths("targets_genes"),
        learn=grouped("learn", LearnFiles),
        variants=grouped("variants", VariantFiles),
        align=paths("align_table"),
        fit=paths("fit_scores"),
        compare=grouped("compare", CompareFiles),
        consensus=grouped("consensus", ConsensusFiles),
    )


if __name__ == "__main__":
    run(main)
