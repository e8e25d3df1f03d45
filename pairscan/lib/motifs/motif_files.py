"""Motif files, told apart by their content.

Biopython's readers are not used: they round MEME frequencies to whole counts, know no
dinucleotides, and report no line numbers.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pairscan.lib.errors import InputError, excerpt, setting
from pairscan.lib.genome.alphabet import encode
from pairscan.lib.io.cells import is_comment
from pairscan.lib.io.documents import Document
from pairscan.lib.io.names import as_cell, kept_apart
from pairscan.lib.motifs.motif import Motif
from pairscan.lib.motifs.raw_matrix import NUMBER, RawMatrix, to_motif
from pairscan.lib.motifs.reading import BY_CONTENT, MotifReading

Lines = list[tuple[int, str]]

MAX_MOTIFS, MAX_MEGABYTES = 20_000, 30
_BASES = list("ACGT")
_PAIRS = [first + second for first in _BASES for second in _BASES]
_POSITION_LABELS = ("P0", "PO", "POS", "POSITION")
_HOCOMOCO_ID = re.compile(r"(.+?)(_[A-Z]{4,5})?\.H\d\d[A-Z]+\.")


def read_motifs(documents: Iterable[Document], reading: MotifReading = BY_CONTENT) -> list[Motif]:
    values, positions = reading.matrix_values, reading.matrix_positions
    everything = (table for document in documents for table in _read_tables(document))
    tables = itertools.islice(everything, MAX_MOTIFS + 1)
    return checked_motifs([to_motif(raw, values=values, positions=positions) for raw in tables])


def checked_motifs(motifs: Sequence[Motif]) -> list[Motif]:
    """Not too many, and with identifiers that are distinct and harmless."""
    if not 0 < len(motifs) <= MAX_MOTIFS:
        cause = f"its files hold {f'over {MAX_MOTIFS:,} motifs' if motifs else 'no motif'}"
        raise InputError(setting("motifs"), cause, f"Give 1 to {MAX_MOTIFS:,} in a run")
    ids = kept_apart([as_cell(motif.id).replace(" ", "_") for motif in motifs])
    return [
        replace(motif, id=id_, name=as_cell(motif.name))
        for id_, motif in zip(ids, motifs, strict=True)
    ]


def _read_tables(document: Document) -> list[RawMatrix]:
    lines = [
        (n, text)
        for n, text in document.lines(MAX_MEGABYTES)
        if text.strip(",;") and not is_comment(text)
    ]
    content = "\n".join(text for _, text in lines)
    if re.search(
        r"^(MEME version|letter-probability matrix|log-odds matrix)", content, re.M | re.I
    ):
        reader = _read_meme
    elif re.search(r"^P[0O]\s", content, re.M) and re.search(r"^(//|XX|AC|ID|DE)\b", content, re.M):
        reader = _read_transfac
    elif "ADM_DI" in content:
        reader = _read_adm
    elif re.match(r">.*\n[A-Za-z]{2,}$", content, re.M):
        reader = _read_aligned_sites
    else:
        reader = _read_plain
    if not (tables := list(reader(document, lines))):
        raise document.error("holds no motif", "See config/README.md for the formats")
    return tables


def _cells(text: str) -> list[str]:
    text = text.replace("\u2212", "-").replace('"', " ")
    # A comma between digits is a decimal mark wherever something else parts the cells.
    if re.search(r"\d[\s;]+[-+]?\d", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return re.findall(r"[^\s,;:|\[\]]+", text)


def _letters(cells: list[str]) -> list[str]:
    return [cell.upper().replace("U", "T") for cell in cells]


def _titled(document: Document, line: int, title: str) -> RawMatrix:
    words = title.strip('",; \t').split() or [document.stem]
    if len(words) > 2 and NUMBER.fullmatch(words[2]) and re.fullmatch("[A-Z]+", words[0]):
        # HOMER: consensus, name, threshold. The consensus is no identifier.
        name = re.split(r"[(/]|,Best", words[1])[0] or words[1]
        return RawMatrix(document, line, words[1], name, [], positions="rows")
    factor = _HOCOMOCO_ID.match(words[0])
    name = words[1] if len(words) > 1 else factor[1] if factor else words[0]
    return RawMatrix(document, line, words[0], name, [], positions="rows" if factor else "auto")


def _in_alphabet_order(table: RawMatrix, labels: list[str], positions: str) -> RawMatrix:
    alphabet = _BASES if len(labels) <= 4 else _PAIRS
    numbers = np.array(table.rows, ndmin=2)
    numbers = numbers.T if positions == "rows" else numbers
    if sorted(labels) != alphabet or len(numbers) != len(labels):
        raise table.error(
            f"has {len(numbers)} {'columns' if positions == 'rows' else 'rows'} "
            f"labelled {excerpt(' '.join(labels))}",
            "Label each of A, C, G, T (or AA to TT) once; start each motif with a '>name' line",
        )
    table.rows = numbers[[labels.index(label) for label in alphabet]].T.tolist()
    table.positions = "rows"
    return table


def _filled(table: RawMatrix, lines: Lines) -> RawMatrix:
    """Read rows of numbers, with or without labels for the bases and the positions."""
    column_labels: list[str] = []
    row_labels = []
    for number, text in lines:
        cells = _cells(text)
        letters = _letters(cells)
        if not cells:
            continue
        header = letters[1:] if letters[0] in _POSITION_LABELS else letters
        if not table.rows and sorted(header) in (_BASES, _PAIRS):
            column_labels = header
            continue
        if letters[0] in _BASES + _PAIRS:
            row_labels.append(letters[0])
            cells = cells[1:]
        elif column_labels and len(cells) > len(column_labels):
            consensus = cells[-1].isalpha() and not NUMBER.fullmatch(cells[-1])
            cells = cells[1 : len(cells) - consensus]
        table.add_row(cells, number)
    if column_labels and table.rows:
        return _in_alphabet_order(table, column_labels, "rows")
    return _in_alphabet_order(table, row_labels, "columns") if row_labels else table


def _read_plain(document: Document, lines: Lines) -> Iterator[RawMatrix]:
    """HOCOMOCO, JASPAR, HOMER, MOODS and bare tables: an optional title, then numbers."""
    starts = [index for index, (_, text) in enumerate(lines) if text.lstrip('"').startswith(">")]
    if lines and starts[:1] != [0]:
        starts.insert(0, 0)
    for start, end in itertools.pairwise([*starts, len(lines)]):
        number, text = lines[start]
        cells = _letters(_cells(text))
        is_data = cells and (
            cells[0] in (*_BASES, *_PAIRS, *_POSITION_LABELS) or NUMBER.fullmatch(cells[0])
        )
        table = _titled(document, number, "" if is_data else text.lstrip('">'))
        yield _filled(table, lines[start + (not is_data) : end])


def _read_transfac(document: Document, lines: Lines) -> Iterator[RawMatrix]:
    for is_end, group in itertools.groupby(lines, lambda line: line[1].startswith("//")):
        record = list(group)
        matrix = [line for line in record if re.match(r"(P[0O]|\d+)\s", line[1])]
        if is_end or not matrix:
            continue
        tags = {text[:2]: text[2:].split()[0] for _, text in record if re.match(r"\w\w\s+\S", text)}
        id_ = tags.get("AC") or tags.get("ID") or tags.get("DE") or document.stem
        table = RawMatrix(document, record[0][0], id_, tags.get("NA") or tags.get("ID") or id_, [])
        yield _filled(table, matrix)


def _read_meme(document: Document, lines: Lines) -> Iterator[RawMatrix]:
    starts = [index for index, (_, text) in enumerate(lines) if re.match(r"MOTIF\s", text)]
    for start, end in itertools.pairwise([*starts, len(lines)]):
        number, title = lines[start]
        table = _titled(document, number, re.sub(r"\swidth *=.*", "", title[5:]))
        block = lines[start:end]
        for label, values in (("letter-probability", "frequencies"), ("log-odds", "weights")):
            at = next(
                (i for i, (_, text) in enumerate(block) if text.lower().startswith(label)), None
            )
            if at is not None and not table.rows:
                table.positions, table.values = "rows", values
                _fill_meme(table, block[at:])
        yield table


def _fill_meme(table: RawMatrix, lines: Lines) -> None:
    settings = dict(re.findall(r"(\w+) *= *([0-9]+\.?[0-9]*)(?!\S)", lines[0][1]))
    table.sites = float(settings.get("nsites", 0)) or table.sites
    for number, text in lines[1:]:
        cells = _cells(text)
        if not cells or not NUMBER.fullmatch(cells[0]):
            break
        table.add_row(cells, number)
        if len(cells) != 4:
            raise table.error(f"has {len(cells)} letters", "Give DNA or RNA motifs", number)
    if float(settings.get("w", len(table.rows))) != len(table.rows):
        cause = f"has {len(table.rows)} rows, but its header says w= {settings['w']}"
        raise table.error(cause, "Restore the missing rows, or correct the header", lines[0][0])


def _read_adm(document: Document, lines: Lines) -> Iterator[RawMatrix]:
    """An adjacent dinucleotide model: 16 rows of P(second | first), then 4 of P(base)."""
    steps, bases = _titled(document, lines[0][0], ""), _titled(document, lines[0][0], "")
    for number, text in lines:
        (steps if "ADM_DI" in text else bases).add_row(_cells(text.split("ADM_")[0]), number)
    if len(steps.rows) != 16 or len(bases.rows) != 4 or not (steps.rows[0] and bases.rows[0]):
        raise steps.error("is not a whole ADM", "Give 16 ADM_DI rows and 4 ADM_MONO rows")
    chain, first = np.array(steps.rows).T.reshape(-1, 4, 4), np.array(bases.rows)[:, 0]
    if min(chain.min(), first.min()) < 0:
        raise steps.error("has negative probabilities", "Check the file")
    steps.rows, steps.first_bases = chain.reshape(-1, 16).tolist(), first
    steps.positions, steps.values = "rows", "frequencies"
    yield steps


def _read_aligned_sites(document: Document, lines: Lines) -> Iterator[RawMatrix]:
    table = _titled(document, lines[0][0], "")
    sites: list[tuple[int, str]] = []
    for number, text in lines:
        if text.startswith(">"):
            sites.append((number, ""))
        else:
            sites[-1] = (sites[-1][0], sites[-1][1] + text)
    counts = np.zeros((len(sites[0][1]), 5))
    for number, site in sites:
        if len(site) != len(counts) or not re.fullmatch("[ACGTUN-]+", site, re.I):
            cause = f"has the site {excerpt(site)} among sites of {len(counts)} bases"
            raise table.error(cause, "Give aligned DNA sites of one length", number)
        counts[np.arange(len(site)), encode(site)] += 1
    table.rows, table.positions, table.values = counts[:, :4].tolist(), "rows", "counts"
    yield table
