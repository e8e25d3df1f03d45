"""Structures given as lists of pairs: BPSEQ, CT, FR3D and RNAView."""

import re
from collections.abc import Iterator

import numpy as np

from pairscan.lib.errors import excerpt
from pairscan.lib.genome.alphabet import N, encode
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.notation import Lines, read_bases
from pairscan.lib.rna.structure import Arc, Rna

_COUNT = "[0-9]{1,6}"
_GAP = r"[\s,;]+"
BPSEQ_ROW = re.compile(rf"({_COUNT}){_GAP}([A-Za-z]){_GAP}({_COUNT})[\s,;]*$")
CT_ROW = re.compile(rf"({_COUNT}){_GAP}([A-Za-z])(?:{_GAP}{_COUNT}){{2}}{_GAP}({_COUNT})\b")
_RESIDUE = r"[^|\s]*\|(\d+)\|([^|\s]*)\|([^|\s]+)\|(-?[0-9]{1,6})[^\s,;]*"
FR3D_ROW = re.compile(rf'"?{_RESIDUE}{_GAP}"?(\w+)"?{_GAP}"?{_RESIDUE}')
RNAVIEW_START = "BEGIN_base-pair"
_RNAVIEW_ROW = re.compile(rf"({_COUNT})_({_COUNT}),.*?\s([A-Za-z])-([A-Za-z])\s+\S+\s+\S*:\s*(.*)")
_RNAVIEW_EDGES = re.compile(r"([WHS+-])/([WHS+-])\s+(c|t)(?!.*!)", re.IGNORECASE)
# Residue numbers leave holes for the unpaired bases; a leap beyond this is a slip.
_MAX_CHAIN_LENGTH = 10_000


def read_partner_tables(document: Document, lines: Lines, row: re.Pattern[str]) -> Iterator[Rna]:
    """BPSEQ or CT: numbered bases, each with its partner or 0, under optional titles."""
    title: tuple[int, str] = (0, "")
    rows: list[tuple[int, re.Match[str]]] = []
    for number, text in lines:
        if match := row.match(text):
            rows.append((number, match))
            continue
        if re.match(rf"{_COUNT}{_GAP}[A-Za-z]({_GAP}|$)", text) and (rows or row is BPSEQ_ROW):
            raise document.error("this row is incomplete", "Give all of its columns", number)
        if rows:
            yield _from_partners(document, title, rows, is_ct=row is CT_ROW)
            title, rows = (0, ""), []
        if row is CT_ROW or text.startswith(">"):
            title = (number, text)
    if rows:
        yield _from_partners(document, title, rows, is_ct=row is CT_ROW)


def _from_partners(
    document: Document,
    title: tuple[int, str],
    rows: list[tuple[int, re.Match[str]]],
    *,
    is_ct: bool,
) -> Rna:
    words = re.sub(r"(?i)(energy|dg)\s*=\s*\S+|^>", "", title[1]).split()
    if (
        is_ct
        and words
        and re.fullmatch(_COUNT, words[0])
        and int(stated := words.pop(0)) != len(rows)
    ):
        cause = f"the title announces {stated} bases, but {len(rows)} follow"
        raise document.error(cause, "Restore the missing rows, or correct the title", title[0])
    partners = [int(match[3]) for _, match in rows]
    for base, (number, match) in enumerate(rows, 1):
        partner = partners[base - 1]
        if int(match[1]) != base:
            raise document.error(
                f"base {match[1]} should be {base}", "Number from 1, in order", number
            )
        if partner == base or partner > len(rows):
            cause = f"base {base} cannot pair with {partner}"
            raise document.error(cause, f"Give another base from 1 to {len(rows)}, or 0", number)
        if partner and partners[partner - 1] != base:
            cause = f"base {base} pairs with {partner}, but {partner} with {partners[partner - 1]}"
            raise document.error(cause, "Make the partners agree", number)
    bases = read_bases(document, [(number, match[2]) for number, match in rows])
    arcs = tuple((i, partner - 1) for i, partner in enumerate(partners) if partner - 1 > i)
    return Rna(words[0] if words else document.stem, bases, arcs)


def read_fr3d(document: Document, lines: Lines) -> Iterator[Rna]:
    """Chains are joined in order of appearance. Near pairs, stacks and later models are skipped."""
    letters: dict[tuple[str, int], str] = {}
    pairs, model = [], None
    for number, text in lines:
        if not (match := FR3D_ROW.match(text)):
            if "|" in text:
                cause = "this is not an FR3D pair"
                raise document.error(cause, "Give a unit ID, a family and a unit ID", number)
            continue
        model = model or match[1]
        if match[1] == model:
            first, second = (match[2], int(match[4])), (match[7], int(match[9]))
            letters[first], letters[second] = match[3], match[8]
            if re.fullmatch("[ct][WHS]{2}a?", match[5], re.IGNORECASE):
                pairs.append((first, second, match[5][0].lower() + match[5][1:3].upper()))
    sequence, origin = "", {}
    for chain in dict.fromkeys(chain for chain, _ in letters):
        numbers = [number for own, number in letters if own == chain]
        residues = range(min(numbers), max(numbers) + 1)
        if len(residues) > _MAX_CHAIN_LENGTH:
            cause = f"chain {excerpt(chain)} spans {len(residues)} residues"
            raise document.error(cause, "Keep the pairs of one domain")
        origin[chain] = len(sequence) - residues.start
        # A modified base ends with its parent's letter (2MG, PSU).
        sequence += "".join(letters.get((chain, number), "N")[-1] for number in residues)
    typed = [(origin[a[0]] + a[1], origin[b[0]] + b[1], family) for a, b, family in pairs]
    yield _typed_rna(document, sequence, typed)


def read_rnaview(document: Document, lines: Lines) -> Iterator[Rna]:
    """Pairs marked '!' have too few bonds to belong to a family, and are skipped, like stacks."""
    content = "\n".join(text for _, text in lines)
    if "END_base-pair" not in content:
        raise document.error("the list of pairs is cut short", "Run RNAView again", lines[-1][0])
    letters, typed = {}, []
    for number, text in lines:
        if text.startswith("END_base-pair"):
            break
        if match := _RNAVIEW_ROW.match(text):
            first, second = int(match[1]) - 1, int(match[2]) - 1
            if min(first, second) < 0:
                raise document.error("there is no base 0", "Number from 1", number)
            letters[first], letters[second] = match[3], match[4]
            if edges := _RNAVIEW_EDGES.match(match[5]):
                family = edges[3].lower() + re.sub("[+-]", "W", edges[1] + edges[2]).upper()
                typed.append((first, second, family))
    total = re.search(rf"from\s+({_COUNT}) bases", content)
    length = max([int(total[1]) if total else 0, *(position + 1 for position in letters)])
    sequence = "".join(letters.get(i, "N") for i in range(length)).upper().replace("P", "U")
    yield _typed_rna(document, sequence, typed)


def _typed_rna(document: Document, sequence: str, typed: list[tuple[int, int, str]]) -> Rna:
    families: dict[Arc, str] = {}
    for first, second, family in typed:
        if first < second:
            families[first, second] = family
        elif second < first:
            families[second, first] = family[0] + family[2] + family[1]
    bases = encode(sequence)
    if not np.any(bases < N):
        raise document.error("lists no pair", "Give a list with at least one")
    return Rna(document.stem, bases, tuple(sorted(families)), families)
