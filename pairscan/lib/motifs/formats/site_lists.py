"""FASTA files and plain lists, which hold either the sites of one motif or a motif per word."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

from pairscan.lib.errors import excerpt
from pairscan.lib.io.skipping import one_record
from pairscan.lib.motifs.formats.iupac_words import WORD, Word, count_sites, word_matrix
from pairscan.lib.motifs.formats.matrix_rows import NUCLEOTIDES_ONLY
from pairscan.lib.motifs.formats.motif_text import MotifText, Record
from pairscan.lib.motifs.formats.motif_titles import named
from pairscan.lib.motifs.matrix import MAX_LENGTH
from pairscan.lib.motifs.raw_matrix import RawMatrix

log = logging.getLogger(__name__)

_FLANKED = re.compile("[a-z]*([A-Z]{2,})[a-z]*")
_JASPAR_TITLE = re.compile(r"(\S+)\t(\S+)\t[0-9]+")
# Unrelated words agree at a quarter of their positions, and the sites of a weak motif at 0.4.
_MIN_IDENTITY = 0.4
_FEW = 10


def is_fasta(text: MotifText) -> bool:
    rows = [line for _, line in text.lines if not line.startswith(">")]
    if len(rows) == len(text.lines) or not text.content.startswith(">"):
        return False
    return 2 * sum(bool(re.fullmatch(r"[A-Za-z.*\[\]-]+", row)) for row in rows) > len(rows)


def read_fasta(text: MotifText) -> Iterator[Record]:
    records: list[tuple[int, str, list[str]]] = []
    for number, line in text.lines:
        if line.startswith(">"):
            records.append((number, "\t".join(line[1:].split()), []))
        else:
            records[-1][2].append(line)
    words = [Word(number, title, "".join(parts)) for number, title, parts in records]
    if 2 * sum(bool(re.search("[EFILPQefilpq]", word.letters)) for word in words) > len(words):
        raise text.document.error("this FASTA file holds proteins", NUCLEOTIDES_ONLY)
    return read_words(text, words)


def read_words(text: MotifText, words: list[Word]) -> Iterator[Record]:
    if 2 * sum(len(re.sub(r"\[\w+\]", "N", word.letters)) > MAX_LENGTH for word in words) > len(
        words
    ) and not _are_flanked(words):
        raise text.document.error(
            f"this holds sequences of over {MAX_LENGTH} bases, such as a genome or peaks",
            "Give those as the genome, or find their motif first, with `pairscan learn`",
        )
    kind = text.reading.motif_fasta
    if kind == "auto":
        kind, is_sure = _kind(words)
        if not is_sure:
            done, other = ("each read as a motif", "sites")
            if kind == "sites":
                done, other = ("pooled as the sites of one motif", "words")
            message = "%s: its %d words are %s. If that is wrong, set `motif_fasta` to %s"
            log.warning(message, text.document.name, len(words), done, other)
    log.info("%s: its %d sequences are read as %s", text.document.name, len(words), kind)
    if kind == "words":
        return (partial(word_matrix, text.document, word) for word in words)
    return (partial(_pooled, text, names, sites) for names, sites in _by_motif(words).items())


def _by_motif(words: list[Word]) -> dict[tuple[str, ...], list[Word]]:
    """JASPAR titles each site with its motif, its factor and its number."""
    motifs = defaultdict(list)
    for word in words:
        if not (title := _JASPAR_TITLE.fullmatch(word.title)) or title[2].isdigit():
            return {(): words}
        motifs[title.groups()].append(word)
    return dict(motifs) if 2 * len(motifs) <= len(words) else {(): words}


def _are_flanked(words: list[Word]) -> bool:
    """Whether most have a run of capitals, of one length, and some have lower case beside it."""
    cores = [match for word in words if (match := _FLANKED.fullmatch(word.letters))]
    lengths = Counter(len(core[1]) for core in cores)
    return any(core[0] != core[1] for core in cores) and max(lengths.values()) > 0.8 * len(words)


def _kind(words: list[Word]) -> tuple[str, bool]:
    """Sites or words, and whether that is beyond doubt."""
    letters = [word.letters.upper() for word in words]
    if len(words) == 1:
        return "words", True
    if () not in _by_motif(words):
        return "sites", True
    # The titles of sites are numbers, places in a genome, or one name repeated.
    stems = {
        re.sub(r"\S+:\d+-\d+\S*|[\d+-]", "", word.title.split("\t")[0][:200]) for word in words
    }
    is_titled = any(word.title for word in words)
    is_series = is_titled and len(stems) == 1
    if 4 * sum(bool(re.search(r"[RYKMSWBDHV\[]", word)) for word in letters) >= len(words):
        return "words", True
    if _are_flanked(words):
        return "sites", is_series or len(words) >= _FEW
    length, count = Counter(map(len, letters)).most_common(1)[0]
    are_alike = _identity([word for word in letters if len(word) == length]) >= _MIN_IDENTITY
    if count < len(words):
        is_ragged = is_series or (is_titled and are_alike and count >= 0.8 * len(words))
        return "sites" if is_ragged else "words", True
    if not is_titled:
        return "sites" if len(set(letters)) < len(letters) and are_alike else "words", False
    if is_series:
        return "sites", are_alike or len(words) >= _FEW
    return "sites" if are_alike or len(words) >= _FEW else "words", False


def _identity(words: list[str]) -> float:
    """The chance that two of the words have the same letter at a position."""
    same = sum(n * (n - 1) for column in zip(*words, strict=True) for n in Counter(column).values())
    return same / max(len(words) * (len(words) - 1) * len(words[0]), 1)


def _pooled(text: MotifText, names: tuple[str, ...], words: list[Word]) -> RawMatrix:
    table = named(text.document, words[0].line, *names)
    if _are_flanked(words):
        places = {re.sub("[A-Z]", "X", re.sub("[a-z]", "x", word.letters)) for word in words}
        if len(places) > 1 or names or text.document.suffix == ".sites":
            words = [word._replace(letters=_core(word.letters)) for word in words]
            log.info("%s", table.note("is counted from the capitals of its sites"))
        else:
            cause = "is counted with its lower-case flanks. To omit them, name the file *.sites"
            log.warning("%s", table.note(cause))
    length = Counter(len(word.letters) for word in words).most_common(1)[0][0]
    sites = []
    for line, _, site in words:
        with one_record(skip=text.reading.skip_unreadable):
            if len(site) != length or not WORD.fullmatch(re.sub("[-.]", "N", site)) or "[" in site:
                raise table.error(
                    f"has the site {excerpt(site)} among sites of {length} bases",
                    "Give aligned DNA sites of one length, or set `motif_fasta` to words",
                    line,
                )
            sites.append(site)
    return count_sites(table, sites)


def _core(letters: str) -> str:
    return match[1] if (match := _FLANKED.fullmatch(letters)) else letters
