"""Which column of a table of intervals holds what: by its header, or else by all its rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pairscan.lib.genome.feature import ABSENT, NUMBER, STRANDS, whole_number

Cells = Sequence[Sequence[str]]

_DIGITS = r"([0-9][0-9,]{0,18})"
REGION = re.compile(rf"(\S+)[:_-]{_DIGITS}(?:[-_:\u2013]|\.\.){_DIGITS}(?:[:(_]([-+.*])\)?)?")
# Headers, in lower case and with letters and digits alone. The earlier name wins.
_HEADERS = {
    "contig": "chrom seqnames chr chromosome seqname seqid contig scaffold space chromosomename "
    "chromosomescaffoldname sequencename",
    "start": "chromstart txstart start peakstart chrstart startposition genestartbp "
    "transcriptstartbp genestart begin from",
    "end": "chromend txend end peakend chrend endposition geneendbp transcriptendbp "
    "geneend stop to",
    "point": "pos position tss summit abssummit transcriptionstartsitetss transcriptionstartsite",
    "summit": "abssummit summit peak pointsource summitoffset peaksummit",
    "width": "width length",
    "strand": "strand",
}
_NAME_HEADERS = (
    "name2 genename symbol genesymbol externalgenename hgncsymbol name peakid peakname gene geneid "
    "genestableid ensemblgeneid locustag id"
).split()
_TOOLS = (  # a header that marks the tool, the table's name, and its first base
    ("abssummit|foldenrichment", "MACS's table", 1),
    ("peakid", "a HOMER peak file", 1),
    ("conc", "a DiffBind report", 1),
    ("seqnames|space", "a GRanges table", 1),
    ("txstart", "UCSC's gene table", 0),
    ("chromstart", "BED with a header", 0),
    (".*startbp|chromosomename|chromosomescaffoldname", "a BioMart table", 1),
)


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Columns, counted from 0. Without `start`, `contig` holds a whole chr:start-end."""

    format: str
    first_base: int | None  # None where the file leaves it open
    contig: int
    start: int | None = None
    end: int | None = None  # None for single bases
    strand: int | None = None
    names: tuple[int, ...] = ()
    summit: int | None = None
    centred: bool = False  # the anchor is the middle, even with a strand
    of_isoforms: bool = False  # the rows of one name are one gene


def column(rows: Cells, index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in rows]


def _mostly(rows: Cells, test: Callable[[str], object], *indexes: int) -> bool:
    """One spoilt row is a fault to report, and must not change what the file is taken for."""
    return all(2 * sum(map(bool, map(test, column(rows, i)))) >= len(rows) > 0 for i in indexes)


def _numeric(rows: Cells, *indexes: int) -> bool:
    return _mostly(rows, NUMBER.fullmatch, *indexes)


def _is_strand(rows: Cells, index: int) -> bool:
    cells = column(rows, index)
    if "-1" in cells and set(cells) <= {"1", "+1", "-1", "0"}:
        return True
    return any(cells) and _mostly(rows, lambda cell: cell.lower() in STRANDS, index)


def _is_signed(rows: Cells, index: int) -> bool:
    return _mostly(rows, lambda cell: cell in ("+", "-"), index)


def _all_differ(rows: Cells, index: int) -> bool:
    return len(set(column(rows, index))) == len(rows)


def by_header(header: Sequence[str], rows: Cells) -> Layout | None:
    names = [re.sub(r"\(cmd=.*|[^a-z0-9]", "", cell.lower()) for cell in header]
    names = [name.removeprefix("x") if name.startswith("xchrom") else name for name in names]
    layouts = [_named_layout(names, rows)]
    if _mostly(rows, bool, len(names)) and _all_differ(rows, 0):  # R has no header for row names
        layouts.insert(0, _named_layout(["", *names], rows))
    return next(filter(None, layouts), None)


def _named_layout(names: list[str], rows: Cells) -> Layout | None:
    at = {
        role: next((names.index(name) for name in known.split() if name in names), None)
        for role, known in _HEADERS.items()
    }
    contig, start, end = at["contig"], at["start"], at["end"]
    if start is None or end is None:
        start, end = at["point"] if at["point"] is not None else start, None
    if contig is None or start is None or not _numeric(rows, start, start if end is None else end):
        return None
    tools = (tool for tool in _TOOLS if any(re.fullmatch(tool[0], name) for name in names))
    _, format_, first_base = next(tools, ("", "a table with a header", None))
    if first_base is None and end is not None and names[contig] == "chrom":
        first_base = 0
    if names[:4] == ["geneid", "chr", "start", "end"] or names[:3] == ["chrom", "pos", "id"]:
        first_base = 1  # featureCounts' SAF, and VCF
    if end is not None and (width := at["width"]) is not None:
        first_base = _base_by_width(rows, start, end, width, first_base)
    labels = [names.index(name) for name in _NAME_HEADERS if name in names]
    if "peakid" in names:  # its gene names are those of the nearest genes
        labels.sort(key=lambda index: names[index] != "peakid")
    summit = at["summit"] if end is not None else None
    layout = Layout(
        format=format_,
        first_base=first_base,
        contig=contig,
        start=start,
        end=end,
        strand=at["strand"],
        names=tuple(labels),
        summit=summit if summit is not None and _numeric(rows, summit) else None,
        centred="peakid" in names,
        of_isoforms="txstart" in names and bool({"name2", "genename"} & set(names)),
    )
    if (contig, start, end) != (0, 1, 2) or first_base == 1:
        return layout
    bed = _bed(rows)  # for columns whose headers we do not know
    return replace(
        layout,
        strand=bed.strand if layout.strand is None else layout.strand,
        names=layout.names or (() if _numeric(rows, 3) else bed.names),
        summit=bed.summit if layout.summit is None else layout.summit,
    )


def _base_by_width(rows: Cells, start: int, end: int, width: int, stated: int | None) -> int | None:
    numbers = zip(*(map(whole_number, column(rows, i)) for i in (start, end, width)), strict=True)
    extra = {w - (e - s) for s, e, w in numbers if s is not None and e and w is not None}
    return extra.pop() if extra in ({0}, {1}) else stated


def by_content(rows: Cells) -> Layout | None:
    for strand in (2, 3):
        if _is_signed(rows, strand) and _numeric(rows, *range(strand + 1, strand + 6)):
            return _gene_table(rows, strand)
    has_names_first = _numeric(rows, 2, 3) and (
        not _numeric(rows, 1) or (_is_signed(rows, 4) and _all_differ(rows, 0) and len(rows) > 1)
    )
    if has_names_first and _mostly(rows, lambda cell: cell in ("+", "-", "0", "1", "."), 4):
        place = Layout(format="a HOMER peak file", first_base=1, contig=1, start=2, end=3)
        return replace(place, strand=4, names=(0,), centred=True)
    if has_names_first:
        format_ = "a table of names, contigs, starts and ends"
        return Layout(format=format_, first_base=None, contig=1, start=2, end=3, names=(0,))
    if _numeric(rows, 1, 2) and not _mostly(rows, re.compile(r".*:\d+-\d").match, 0):
        return _bed(rows)
    for index in (0, 1):
        if _mostly(rows, REGION.fullmatch, index):
            names = (0,) * index
            return Layout(format="a list of regions", first_base=None, contig=index, names=names)
    return None


def _gene_table(rows: Cells, strand: int) -> Layout:
    """genePred and refFlat, with or without UCSC's `bin` column in front."""
    is_ref_flat = strand == 3 and not _numeric(rows, 0)
    has_gene = _numeric(rows, strand + 8) and _mostly(rows, bool, strand + 9, strand + 10)
    gene = (0,) if is_ref_flat else (strand + 9,) if has_gene else ()
    return Layout(
        format="refFlat" if is_ref_flat else "genePred" + ", each transcript apart" * (not gene),
        first_base=0,
        contig=strand - 1,
        start=strand + 1,
        end=strand + 2,
        strand=strand,
        names=(*gene, strand - 2),
        of_isoforms=bool(gene),
    )


def _bed(rows: Cells) -> Layout:
    bed = Layout(format="BED", first_base=0, contig=0, start=1, end=2, names=(3,))
    if _numeric(rows, 3, 4) and _mostly(rows, REGION.fullmatch, 5):
        return replace(bed, format="SEACR's peaks", names=(), summit=5)
    if not _is_strand(rows, 5):
        strand = next((index for index in (3, 4, 6) if _is_signed(rows, index)), None)
        return replace(bed, strand=strand, names=(4 if strand == 3 else 3,))
    if _has_summits(rows):
        return replace(bed, format="narrowPeak", strand=5, summit=9)
    return replace(bed, strand=5)


def _has_summits(rows: Cells) -> bool:
    """narrowPeak has three measures and then the summit, where BED12 has a coding range."""
    is_measure = re.compile(rf"{NUMBER.pattern}|-?inf|{'|'.join(map(re.escape, ABSENT))}", re.I)
    if not (_mostly(rows, is_measure.fullmatch, 6, 7, 8) and _numeric(rows, 9)):
        return False
    places = zip(*(map(whole_number, column(rows, i)) for i in (1, 6, 7, 2)), strict=True)
    has_ranges = all(
        a is not None and b is not None and c and d and a <= b <= c <= d for a, b, c, d in places
    )
    has_blocks = all(
        len(row) > 11
        and re.match("0(,|$)", row[11])
        and row[9] == str(row[11].strip(",").count(",") + 1)
        for row in rows
    )
    return not (has_ranges or has_blocks)
