"""Lists of pairs with their Leontis-Westhof families, from 3D models: FR3D and RNAView."""

import logging
import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from pairscan.lib.errors import excerpt
from pairscan.lib.genome.alphabet import N, encode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.letters import Lines, parent_base
from pairscan.lib.rna.formats.structure_records import Record, Unread, split_before
from pairscan.lib.rna.structure import Arc, Rna

log = logging.getLogger(__name__)

_COUNT = "[0-9]{1,6}"
_GAP = r"[\s,;]+"
_UNIT = r'([^|\s"]*\|\d+\|[^|\s]*\|[^|\s]+\|-?[0-9]{1,6}(?:\|[^\s,;"]*)?)"?'
FR3D_ROW = re.compile(rf'"?{_UNIT}{_GAP}"?(\w+)"?{_GAP}"?{_UNIT}')
RNAVIEW_START = re.compile("BEGIN_base-pair$")
_RNAVIEW_ROW = re.compile(rf"({_COUNT})_({_COUNT}),.*?\s([A-Za-z])-([A-Za-z])\s+\S+\s+\S*:\s*(.*)")
_RNAVIEW_EDGES = re.compile(r"([WHS+-])/([WHS+-])\s+(c|t)(?!.*!)", re.IGNORECASE)
# Residue numbers leave holes for the unpaired bases; a leap beyond this is a slip.
_MAX_CHAIN_LENGTH = 10_000


class _Residue(NamedTuple):
    chain: tuple[str, str]  # with the symmetry operator, which makes a copy of it
    number: int
    insertion_code: str


def _unit(text: str) -> tuple[_Residue, str]:
    _, _, chain, name, number, _, _, code, symmetry, *_ = text.split("|") + [""] * 4
    return _Residue((chain, symmetry.replace("1_555", "")), int(number), code), parent_base(name)


def split_fr3d(document: Document, lines: Lines) -> Iterator[Unread]:
    entries: dict[str, Lines] = {}
    for line in lines:
        if "|" in line[1]:
            entries.setdefault(line[1].lstrip('"').split("|")[0], []).append(line)
    for entry, own in entries.items():
        yield partial(_read_fr3d, document, entry if len(entries) > 1 else document.stem, own)


def _read_fr3d(document: Document, name: str, lines: Lines) -> Record:
    """Chains are joined in order of appearance. Near pairs, stacks and later models are skipped."""
    letters: dict[_Residue, str] = {}
    pairs, model = [], None
    for number, text in lines:
        if not (match := FR3D_ROW.match(text)):
            cause = "this is not an FR3D pair"
            raise document.error(cause, "Give a unit ID, a family and a unit ID", number)
        model = model or match[1].split("|")[1]
        if match[1].split("|")[1] == model:
            (first, _), (second, _) = units = _unit(match[1]), _unit(match[3])
            letters.update(units)
            if re.fullmatch("[ct][WHS]{2}a?", match[2], re.IGNORECASE):
                pairs.append((first, second, match[2][0].lower() + match[2][1:3].upper()))
    residues: list[_Residue] = []
    for chain in dict.fromkeys(residue.chain for residue in letters):
        listed = {residue for residue in letters if residue.chain == chain}
        numbers = range(min(listed).number, max(listed).number + 1)
        if len(numbers) > _MAX_CHAIN_LENGTH:
            cause = f"chain {excerpt(chain[0])} spans {len(numbers)} residues"
            raise document.error(cause, "Keep the pairs of one domain")
        holes = set(numbers) - {residue.number for residue in listed}
        residues += sorted(listed | {_Residue(chain, number, "") for number in holes})
    position = {residue: index for index, residue in enumerate(residues)}
    sequence = "".join(letters.get(residue, "N") for residue in residues)
    typed = [(position[first], position[second], family) for first, second, family in pairs]
    return _typed_record(document, name, sequence, typed, lines[0][0], len(lines))


def split_rnaview(document: Document, lines: Lines) -> Iterator[Unread]:
    for run in split_before(lines, RNAVIEW_START):
        if RNAVIEW_START.match(run[0][1]):
            yield partial(_read_rnaview, document, run)


def _read_rnaview(document: Document, lines: Lines) -> Record:
    """Pairs marked '!' have too few bonds to belong to a family, and are skipped, like stacks."""
    content = "\n".join(text for _, text in lines)
    if "END_base-pair" not in content:
        raise document.error("the list of pairs is cut short", "Run RNAView again", lines[-1][0])
    letters, typed, rows = {}, [], 0
    for number, text in lines:
        if text.startswith("END_base-pair"):
            break
        if match := _RNAVIEW_ROW.match(text):
            first, second, rows = int(match[1]) - 1, int(match[2]) - 1, rows + 1
            if min(first, second) < 0:
                raise document.error("there is no base 0", "Number from 1", number)
            letters[first], letters[second] = match[3], match[4]
            if edges := _RNAVIEW_EDGES.match(match[5]):
                family = edges[3].lower() + re.sub("[+-]", "W", edges[1] + edges[2]).upper()
                typed.append((first, second, family))
    total = re.search(rf"from\s+({_COUNT}) bases", content)
    length = max([int(total[1]) if total else 0, *(position + 1 for position in letters)])
    sequence = "".join(letters.get(i, "N") for i in range(length)).upper().replace("P", "U")
    return _typed_record(document, document.stem, sequence, typed, lines[0][0], rows)


def _typed_record(
    document: Document,
    name: str,
    sequence: str,
    typed: list[tuple[int, int, str]],
    line: int,
    rows: int,
) -> Record:
    families: dict[Arc, str] = {}
    for first, second, family in typed:
        if first < second:
            families[first, second] = family
        elif second < first:
            families[second, first] = family[0] + family[2] + family[1]
    bases = encode(sequence)
    if not np.any(bases < N):
        raise document.error("lists no pair", "Give a list with at least one", line)
    log.info(
        "%s: %d of %d rows are pairs of a family in the first model; %d unlisted bases are N",
        *(document.name, len(typed), rows, sequence.count("N")),
    )
    return Record(Rna(name, bases, tuple(sorted(families)), families), line)
