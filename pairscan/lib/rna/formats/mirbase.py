"""Reading the hairpins that miRBase draws in five lines of text."""

import re
from collections.abc import Iterator
from functools import partial

from pairscan.lib.errors import excerpt
from pairscan.lib.io.documents import Document
from pairscan.lib.rna.formats.letters import Lines, read_letters
from pairscan.lib.rna.formats.notation import without_gaps
from pairscan.lib.rna.formats.structure_records import Record, Unread, split_before, title_words

SIGN = re.compile(r"\|[| ]*\|[| ]*[A-Za-z]?$")  # the middle line: pairs, and the loop's tip
_TITLE = re.compile(r"\s*>")


def split_mirbase(document: Document, _: Lines) -> Iterator[Unread]:
    with document.open() as stream:  # a drawing needs its indents
        lines = [
            (number, text.replace("\ufeff", "").replace("\xa0", " ").rstrip())
            for number, text in enumerate(stream, 1)
            if text.strip() and not text.startswith("#")
        ]
    return (partial(_hairpin, document, run) for run in split_before(lines, _TITLE))


def _hairpin(document: Document, lines: Lines) -> Record:
    line, first = lines[0]
    has_title = bool(_TITLE.match(first))
    name = ((title_words(first.strip()) if has_title else []) or [document.stem])[0]
    drawing = [text for _, text in lines[has_title:]]
    fault = document.error(
        f"{excerpt(name)} is not drawn as miRBase draws a hairpin",
        "Give its five lines with their indents, or dot-bracket",
        line,
    )
    if len(drawing) != 5 or not SIGN.match(drawing[2].strip()):
        raise fault
    width = max(map(len, drawing))
    top, tip, bottom, paired = "", "", "", []
    for above, upper, middle, lower, below in zip(*(t.ljust(width) for t in drawing), strict=True):
        if middle == "|":
            if not (upper + lower).isalpha() or (above + below).strip():
                raise fault
            paired.append((len(top), len(bottom)))
        top += (above + upper).replace(" ", "")
        bottom += (below + lower).replace(" ", "")
        tip += middle.strip("| ")
    row = read_letters(document, name, [(line, top + tip + bottom[::-1])])
    return Record(without_gaps(name, row, [(i, len(row) - 1 - j) for i, j in paired]), line)
