"""How sequences align, how structures relate, and what they share."""

import math
from pathlib import Path

from pairscan.lib.io.documents import Document
from pairscan.lib.io.intermediates import read_records
from pairscan.lib.io.tables import rows_of
from pairscan.lib.plot_data import HeatMap
from pairscan.lib.report import rna_plots
from pairscan.lib.report.contents import CompareFiles, ConsensusFiles
from pairscan.lib.report.drawing import BLUE, GREEN, GREY
from pairscan.lib.report.previews import counted
from pairscan.lib.report.workspace import Section, Workspace
from pairscan.lib.rna.formats.notation import read_row
from pairscan.lib.rna.formats.structure_files import read_structures
from pairscan.lib.rna.structure import BRACKETS, Arc, Rna

_LETTERS_SHOWN, _MAX_DRAWN = 30_000, 5000
_BASE_COLOURS = {"same base": "#8fdcb9", "other base": "#b5d9f5", "opposite a gap": "#f8c9ba"}
_KIND_COLOURS = {"proven": GREEN, "lone": BLUE, "refolded": GREY}


def align_section(work: Workspace, path: Path) -> Section:
    name, table = work.name_of(path), work.table(path, 200)
    work.found(f"Align {name}: {counted(table.total, 'alignment')}", path)
    return {"name": name, "table": table}


def compare_section(work: Workspace, files: CompareFiles) -> Section:
    name, table = work.name_of(files.pairs), work.table(files.pairs, 1000)
    work.found(f"Compare {name}: {counted(table.total, 'pair')}", files.pairs)
    [heat] = read_records(files.heat_map, HeatMap)
    section = {
        "name": name,
        "table": table,
        "shown": len(heat.names),
        "structures": heat.structures,
    }
    if heat.names and work.max_plots:
        svg = rna_plots.heat_map(heat.names, heat.distances)
        section["plot"] = work.plot(svg, *work.folder_of(files.pairs))
        if closest := _closest_drawn(files):
            section["closest"] = work.plot(closest, *work.folder_of(files.pairs), "closest")
    return section


def _closest_drawn(files: CompareFiles) -> str | None:
    """Of those that differ, if any do. None where there is no structure of bases to draw."""
    sides = "first", "second"
    aligned = {(row["first"], row["second"]) for row in rows_of(files.alignments)}
    pairs = (row for row in rows_of(files.pairs) if (row["first"], row["second"]) in aligned)
    best = min(pairs, key=lambda row: float(row["distance"]) or math.inf)
    row = next(row for row in rows_of(files.alignments) if all(row[k] == best[k] for k in sides))
    if "(" not in row["first_structure"] or len(row["first_row"]) > _MAX_DRAWN:
        return None
    rnas, marks = [], []
    for side, other in (sides, sides[::-1]):
        letters, facing = row[f"{side}_row"], row[f"{other}_row"]
        structure = _closed(row[f"{side}_structure"].replace("-", "."))
        rnas.append(read_row(Document("", b""), row[side], [(1, letters)], [(1, structure)]))
        kinds = [(a != b) + (b == "-") for a, b in zip(letters, facing, strict=True) if a != "-"]
        places = ([(i, i) for i, own in enumerate(kinds) if own == kind] for kind in range(3))
        marks.append(dict(zip(_BASE_COLOURS, places, strict=True)))
    return rna_plots.panels(rnas, marks, _BASE_COLOURS) if min(map(len, rnas)) > 1 else None


def _closed(structure: str) -> str:
    """A local alignment may hold one half of a pseudoknot, which is then shown unpaired."""
    for opening, closing in BRACKETS:
        if structure.count(opening) != structure.count(closing) or (
            structure.find(closing) < structure.find(opening)
        ):
            structure = structure.replace(opening, ".").replace(closing, ".")
    return structure


def consensus_section(work: Workspace, files: ConsensusFiles) -> Section:
    name, path = work.name_of(files.stems), files.structures
    rnas, [verdict] = read_structures([Document.at(path)]), rows_of(files.verdict)
    pairs = counted(sum(len(rna.arcs) for rna in rnas), "pair")
    judged = f"; {verdict['verdict']}, at P = {verdict['pvalue']}" * (verdict["shuffles"] != "0")
    work.found(f"Consensus {name}: {pairs} in {counted(len(rnas), 'sequence')}{judged}", path)
    section: Section = {
        "name": name,
        "text": path.read_text("utf-8")[:_LETTERS_SHOWN],
        "table": work.table(files.stems, 500),
        "verdict": verdict,
    }
    if (fullest := max(rnas, key=lambda rna: len(rna.arcs))).arcs and work.max_plots:
        section |= {
            "drawn": fullest.name,
            "plot": work.plot(rna_plots.structure(fullest, {}), *work.folder_of(path)),
            "members": work.plot(_members_drawn(rnas, files), *work.folder_of(path), "members"),
        }
    return section


def _members_drawn(rnas: list[Rna], files: ConsensusFiles) -> str:
    """Copies of one sequence are drawn once."""
    distinct = list({rna.bases.tobytes(): rna for rna in reversed(rnas)}.values())[::-1]
    marks: dict[str, dict[str, list[Arc]]] = {rna.name: {} for rna in distinct}
    for row in rows_of(files.stems):
        start, last = int(row["start"]), int(row["end"]) - 1
        arcs = marks.get(row["sequence"], {}).setdefault(row["kind"], [])
        arcs += [(start + k, last - k) for k in range(int(row["pairs"]))]
    return rna_plots.panels(distinct, list(marks.values()), _KIND_COLOURS)
