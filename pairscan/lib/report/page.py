"""Putting the sections together."""

from pathlib import Path
from typing import NamedTuple

import jinja2
import yaml

from pairscan.lib.report import enrichment_sections, motif_sections, structure_sections
from pairscan.lib.report.contents import Contents
from pairscan.lib.report.homology_section import homology_section
from pairscan.lib.report.previews import arranged, counted, rounded
from pairscan.lib.report.workspace import Plot, Section, Workspace

TEMPLATES = Path(__file__).resolve().parent / "templates"


class Report(NamedTuple):
    html: str
    plots: list[Plot]
    findings: list[tuple[str, str]]

    def closing_lines(self, page: Path) -> list[str]:
        """Each finding above its file, for the end of a run."""
        findings = [*self.findings, ("Report", page.name)]
        return [f"{sentence}\n    {page.parent / file}\n" for sentence, file in findings]


def build_report(contents: Contents, run: Section) -> Report:
    named = (contents.enrichment, contents.targets, contents.learn, contents.variants)
    analyses = (*named, contents.align, contents.compare, contents.consensus)
    work = Workspace(contents.results, sum(map(len, analyses)) + 1)
    sections: Section = {"run": run}
    if genome := contents.genome:
        sections["genome"] = int(genome.lengths.sum()), len(genome.names), genome.known_bases
    if contents.plans:
        sections["logos"] = motif_sections.logo_data(contents.plans)
    sections["enrichment"] = [
        enrichment_sections.enrichment_section(work, files, keys)
        for files, keys in zip(contents.enrichment, contents.analyses.values(), strict=True)
    ]
    sections["targets"] = [enrichment_sections.targets_section(work, p) for p in contents.targets]
    sections["learn"] = [motif_sections.learn_section(work, files) for files in contents.learn]
    sections["variants"] = [motif_sections.variants_section(work, f) for f in contents.variants]
    if genome and contents.scan:
        sections["scan"] = motif_sections.scan_section(
            work, genome, contents.scan, contents.hotspots
        )
    if contents.homology:
        sections["homology"] = homology_section(work, contents.homology)
    sections["align"] = [structure_sections.align_section(work, path) for path in contents.align]
    for path in contents.fit:
        work.found(f"Fit {work.name_of(path)}: a file to give as `scores`", path)
    sections["compare"] = [
        structure_sections.compare_section(work, own) for own in contents.compare
    ]
    sections["consensus"] = [
        structure_sections.consensus_section(work, f) for f in contents.consensus
    ]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    glossary = yaml.safe_load((TEMPLATES / "columns.yaml").read_text("utf-8"))
    templates.globals |= {"glossary": glossary, "counted": counted, "arranged": arranged}
    templates.filters["rounded"] = rounded
    html = templates.get_template("page.html").render(findings=work.findings, **sections)
    return Report(html, work.plots, work.findings)
