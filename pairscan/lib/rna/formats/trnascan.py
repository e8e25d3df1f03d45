"""Reading the structures that tRNAscan-SE writes with -f."""

import logging
import re
from collections.abc import Iterator
from functools import partial

from pairscan.lib.errors import excerpt
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.letters import Lines
from pairscan.lib.rna.formats.notation import read_row
from pairscan.lib.rna.formats.structure_records import Record, Unread, split_before

log = logging.getLogger(__name__)

SIGN = re.compile(r"Str:\s+[.<>]|\S+\s+\(\d+-\d+\)\s+Length:")
_TITLE = re.compile(r"(\S+)\s+\([\d,. -]+\)\s+Length:")


def split_trnascan(document: Document, lines: Lines) -> Iterator[Unread]:
    for run in split_before(lines, _TITLE):
        if any(_TITLE.match(text) or text.startswith("Seq:") for _, text in run):
            yield partial(_record, document, run)


def _record(document: Document, lines: Lines) -> Record:
    line, title = lines[0][0], _TITLE.match(lines[0][1])
    name = title[1] if title else document.stem
    sequence, structure = (
        [(number, text[4:].strip()) for number, text in lines if text.startswith(label)]
        for label in ("Seq:", "Str:")
    )
    if len(sequence) != 1 or len(structure) != 1:
        cause = f"{excerpt(name)} needs one 'Seq:' line and one 'Str:' line"
        raise document.error(cause, "Give the file as tRNAscan-SE wrote it", line)
    if any(text.startswith("Possible intron") for _, text in lines):
        log.info("%s: %s keeps its intron", document.name, name)
    return Record(read_row(document, name, sequence, structure), line)
