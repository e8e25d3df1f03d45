"""Peaks and genes from a table: BED and its kin, peak callers' tables, and lists of regions."""

import logging
import re
from collections.abc import Sequence
from dataclasses import replace

from pairscan.lib.errors import excerpt
from pairscan.lib.genome import table_layout
from pairscan.lib.genome.feature import (
    ABSENT,
    NUMBER,
    Feature,
    point_of,
    read_interval,
    read_strand,
    whole_number,
)
from pairscan.lib.genome.loci import Span, genes_at, joined
from pairscan.lib.genome.table_layout import REGION, Layout
from pairscan.lib.io.documents import Document
from pairscan.lib.io.sheets import Row

log = logging.getLogger(__name__)


def find_layout(rows: Sequence[Row]) -> tuple[Layout, list[Row]] | None:
    """The layout, and the rows that hold data."""
    first = next((index for index, row in enumerate(rows) if _is_data(row)), len(rows))
    above = [row.cells for row in rows[:first]]
    # Files joined with `cat` repeat their header.
    data = [row for row in rows[first:] if not row.is_remark and row.cells not in above[-1:]]
    if not data:
        return None
    if above and _has_row_names(above[-1], data):
        above[-1] = above[-1][not above[-1][0] :]
        data = [Row(row.line, row.cells[1:]) for row in data]
    cells = [row.cells for row in data]
    layouts = (table_layout.by_header(header, cells) for header in reversed(above[-5:]))
    if not (layout := next(filter(None, layouts), None) or table_layout.by_content(cells)):
        return None
    if layout.format == "BED" and above and above[0][0].startswith(("@HD", "@SQ")):
        layout = replace(layout, format="Picard's interval list", first_base=1)
    return layout, data


def _is_unnamed_header(cells: Sequence[str]) -> bool:
    """The column numbers of pandas, or R's V1, V2, V3."""
    numbers = [cell.lstrip("VX") for cell in cells if cell]
    counted = [str(number) for number in range(len(numbers) + 1)]
    return len(numbers) >= 3 and numbers in (
        counted[:-1],
        counted[1:] if cells[-1][:1] in "VX" else (),
    )


def _is_data(row: Row) -> bool:
    if row.is_remark or row.cells[0].startswith("@") or _is_unnamed_header(row.cells):
        return False
    has_region = any(map(REGION.fullmatch, row.cells[:2]))
    return has_region or (any(map(NUMBER.fullmatch, row.cells[1:])) and not _is_title(row.cells))


def _is_title(cells: Sequence[str]) -> bool:
    """Such as "Table 2 Peaks", where spaces part the cells."""
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in cells)
    return numbers == 1 and cells[0].lower() in ("table", "supplementary", "report", "exported")


def _has_row_names(header: Sequence[str], data: Sequence[Row]) -> bool:
    return _is_unnamed_header(header) and (not header[0] or len(data[0].cells) == len(header) + 1)


def read_intervals(
    document: Document, layout: Layout, rows: Sequence[Row], coordinates: str
) -> list[Feature]:
    first_base = _first_base(document, layout, rows, coordinates)
    features = [_feature(document, layout, row, first_base) for row in rows]
    anchor = "5' ends" if any(own.strand for own in features) and not layout.centred else "middles"
    if layout.summit is not None:
        features, anchor = (
            _at_summits(document, features, rows, layout.summit, first_base),
            "summits",
        )
    if layout.of_isoforms:
        features = _genes(document, features)
    log.info("%s: read as %s, %d-based, with %s", document.name, layout.format, first_base, anchor)
    return features


def _first_base(document: Document, layout: Layout, rows: Sequence[Row], coordinates: str) -> int:
    if coordinates != "auto":
        return int(coordinates[0])
    if layout.first_base is not None:
        return layout.first_base
    if any(_place(layout, row.cells)[1] == "0" for row in rows):
        return 0
    is_of_points = layout.start is not None and layout.end is None
    log.warning(
        "%s: nothing says whether its first base is 0 or 1, so it is read as %d-based. Set "
        "`coordinates` to 0-based or 1-based to decide",
        *(document.name, is_of_points),
    )
    return int(is_of_points)


def _cell(cells: Sequence[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def _place(layout: Layout, cells: Sequence[str]) -> tuple[str, str, str, str]:
    """Contig, start, end and strand, as text."""
    contig = _cell(cells, layout.contig)
    if layout.start is None:
        match = REGION.fullmatch(contig)
        return (match[1], match[2], match[3], match[4] or "") if match else (contig, contig, "", "")
    end = layout.start if layout.end is None else layout.end
    contig = re.sub(r"^([0-9]+)\.0$", r"\1", contig)  # pandas, in a column with a gap
    return contig, _cell(cells, layout.start), _cell(cells, end), _cell(cells, layout.strand)


def _feature(document: Document, layout: Layout, row: Row, first_base: int) -> Feature:
    contig, low, high, sign = _place(layout, row.cells)
    if not (contig and low and high):
        remedy = f"Give contig, start and end in each row of {layout.format}, with one separator"
        raise document.error("this row has too few columns", remedy, row.line)
    start, end = read_interval(document, row.line, low, high, first_base)
    end = start + 1 if layout.start is not None and layout.end is None else end
    if layout.centred:  # HOMER's own numbers for the strands
        sign = {"0": "+", "1": "-"}.get(sign, sign)
    strand = read_strand(document, row.line, sign)
    names = (_cell(row.cells, index) for index in layout.names)
    kept = tuple(dict.fromkeys(name for name in names if name not in ("", ".", "NA")))
    base = point_of(start, end, 0 if layout.centred else strand)
    return Feature(contig, base, strand, kept, start, end)


def _at_summits(
    document: Document, features: list[Feature], rows: Sequence[Row], index: int, first_base: int
) -> list[Feature]:
    """A summit is an offset from the peak's start, a position, or a region, in the whole file."""
    texts = [_cell(row.cells, index) for row in rows]
    given = [at for at, text in enumerate(texts) if text.lower() not in {*ABSENT, "-1", "-1.0"}]
    numbers = {at: whole_number(texts[at]) for at in given}
    regions = {at: REGION.fullmatch(texts[at].split(";")[0]) for at in given}
    readings = [
        {at: features[at].start + n for at, n in numbers.items() if n is not None},
        {at: n - first_base for at, n in numbers.items() if n is not None},
        {
            at: sum(int(end.replace(",", "")) for end in match.group(2, 3)) // 2
            for at, match in regions.items()
            if match
        },
    ]
    inside = (
        {at: base for at, base in own.items() if features[at].start <= base <= features[at].end}
        for own in readings
    )
    summits = max(inside, key=len)
    if (at := next((at for at in given if at not in summits), None)) is not None:
        raise document.error(
            f"the summit {excerpt(texts[at])} is not inside the peak",
            f"Column {index + 1} is its offset from the start, or -1. If the column is something "
            "else, set `anchor_point: middle`",
            rows[at].line,
        )
    if 0 < len(given) < len(rows):
        log.warning("%s: %d peaks have no summit", document.name, len(rows) - len(given))
    return [own._replace(base=summits.get(at, own.base)) for at, own in enumerate(features)]


def _genes(document: Document, isoforms: list[Feature]) -> list[Feature]:
    groups: dict[tuple[str, str, int], list[Span]] = {}
    for own in isoforms:
        span = Span(own.contig, own.strand, own.start, own.end, dict.fromkeys(own.names))
        groups.setdefault(("".join(own.names[:1]), own.contig, own.strand), []).append(span)
    return list(genes_at(((key[0], joined(spans)) for key, spans in groups.items()), document.name))
