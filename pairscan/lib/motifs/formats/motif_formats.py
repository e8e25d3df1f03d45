"""Which format a motif file has. It is decided once, from all of the file."""

from collections.abc import Callable, Iterator

from pairscan.lib.errors import excerpt
from pairscan.lib.motifs.formats.adm import read_adm
from pairscan.lib.motifs.formats.encode_list import is_encode_list, read_encode_list
from pairscan.lib.motifs.formats.matrix_blocks import is_data, is_marked
from pairscan.lib.motifs.formats.meme_text import is_meme_text, read_meme_text
from pairscan.lib.motifs.formats.meme_xml import is_xml, read_meme_xml
from pairscan.lib.motifs.formats.motif_text import MotifText, Record, matrix_cells
from pairscan.lib.motifs.formats.not_motifs import refuse_other_kinds
from pairscan.lib.motifs.formats.plain_matrices import read_plain
from pairscan.lib.motifs.formats.site_lists import is_fasta, read_fasta
from pairscan.lib.motifs.formats.transfac import is_transfac, read_transfac
from pairscan.lib.motifs.formats.uniprobe import SECTION, SEED_LINE, read_uniprobe
from pairscan.lib.motifs.formats.word_tables import is_word_table, read_word_table

SEE_FORMATS = "See docs/motif-files.md for the formats"
Reader = Callable[[MotifText], Iterator[Record]]


def _is_uniprobe_report(text: MotifText) -> bool:
    return text.has(r"A:\s") and text.has(f"{SECTION}|{SEED_LINE}|(?i:probability matrix)")


def _has_matrices(text: MotifText) -> bool:
    return any(
        is_marked(line) or ((cells := matrix_cells(line)) and is_data(cells))
        for _, line in text.lines
    )


# The first that fits is the format, so those with marks of their own come first.
_FORMATS: tuple[tuple[str, Callable[[MotifText], bool], Reader], ...] = (
    ("MEME Suite XML", is_xml, read_meme_xml),
    ("MEME text", is_meme_text, read_meme_text),
    ("TRANSFAC", is_transfac, read_transfac),
    ("a MOODS ADM", lambda text: "ADM_DI" in text.content, read_adm),
    ("a UniPROBE report", _is_uniprobe_report, read_uniprobe),
    ("CIS-BP", lambda text: text.has(r"(TF|Motif)\t") and text.has(r"Pos\t"), read_plain),
    ("ENCODE's list", is_encode_list, read_encode_list),
    ("FASTA", is_fasta, read_fasta),
    ("a list of words", is_word_table, read_word_table),
    ("plain matrices", _has_matrices, read_plain),
)


def format_of(text: MotifText) -> tuple[str, Reader]:
    refuse_other_kinds(text)
    if not text.lines:
        raise text.document.error("holds no motif", SEE_FORMATS)
    for name, fits, reader in _FORMATS:
        if fits(text):
            return name, reader
    number, line = text.lines[0]
    cause = f"holds no motif in a known format; it starts with {excerpt(line)}"
    raise text.document.error(cause, SEE_FORMATS, number)
