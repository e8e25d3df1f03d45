"""The one place that matches contig names between files."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence

from pairscan.lib.errors import InputError
from pairscan.lib.io.cells import is_comment
from pairscan.lib.io.documents import Document

log = logging.getLogger(__name__)


def read_aliases(document: Document) -> list[set[str]]:
    """The names of one contig on each line: UCSC's chromAlias, or NCBI's assembly report."""
    groups = []
    for _, line in document.lines():
        names = re.split(r" *[\t,;] *", line) if re.search("[\t,;]", line) else line.split()
        if len(names) == 10 and names[5] in ("=", "<>"):
            # Only a whole chromosome goes by the name of its molecule.
            names = [names[i] for i in (0, 4, 6, 9, 2 * (names[1] == "assembled-molecule"))]
        if not is_comment(line):
            groups.append({name.strip('"') for name in names} - {"", "na"})
    return groups


def _plain(name: str) -> str:
    """The name without the conventions that providers differ in."""
    name = re.sub(r"^chr_?", "", name.lower())
    return "mt" if name in ("m", "mito") else name


def unversioned(name: str) -> str:
    return re.sub(r"(?<=\d{5})\.\d+$", "", name)


def match_contigs(
    names: Iterable[str],
    contigs: Sequence[str],
    source: str,
    aliases: Mapping[str, str] | None = None,
) -> dict[str, int]:
    """The index in `contigs` of each of `names` that has one."""
    names = list(dict.fromkeys(names))
    exact = {contig: index for index, contig in enumerate(contigs)}
    loose: dict[str, list[int]] = {}
    for contig, index in exact.items():
        for key in {_plain(contig), unversioned(_plain(contig))}:
            loose.setdefault(key, []).append(index)
    matched, renamed = {}, []
    for name in names:
        known = (aliases or {}).get(name, name)
        candidates = [exact[known]] if known in exact else loose.get(_plain(name), [])
        if not candidates:
            # Two versions of an accession have other coordinates, so only a bare one matches.
            bare = unversioned(_plain(name))
            candidates = [i for i in loose.get(bare, []) if _plain(contigs[i]) == bare]
        if len(candidates) == 1:
            matched[name] = candidates[0]
            if name not in exact:
                renamed.append(f"{name} as {contigs[candidates[0]]}")
    if not matched:
        raise InputError(
            source,
            f"none of its contigs ({', '.join(names[:3])}) is in the genome "
            f"({', '.join(contigs[:3])})",
            "Use files of one assembly, from one provider",
        )
    if renamed:
        log.info("%s: matched %d contig names: %s", source, len(renamed), ", ".join(renamed[:30]))
    return matched
