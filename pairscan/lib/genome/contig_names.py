"""The one place that matches contig names between files."""

import logging
import re
from collections.abc import Iterable

from pairscan.lib.errors import InputError
from pairscan.lib.genome.store import Genome

log = logging.getLogger(__name__)

# hg19's chrM is another person's, with other coordinates than the MT of everyone else.
_OLD_HUMAN_MITOCHONDRION = 16_571


def _without_prefix(name: str) -> str:
    return re.sub(r"^chr_?", "", name.lower())


def _plain(name: str) -> str:
    """The name without the conventions that providers differ in."""
    name = _without_prefix(name)
    return "mt" if name in ("m", "mito") else name


def _unversioned(name: str) -> str:
    return re.sub(r"(?<=\d{5})\.\d+$", "", name)


class _Contigs:
    def __init__(self, genome: Genome) -> None:
        self._aliases = genome.aliases
        self._by: dict[tuple[str, str], list[int]] = {}
        for index, name in enumerate(genome.names):
            keys = [("exact", name), ("prefix", _without_prefix(name))]
            if not (_plain(name) == "mt" and genome.lengths[index] == _OLD_HUMAN_MITOCHONDRION):
                keys += [("plain", _plain(name)), ("bare", _unversioned(_plain(name)))]
            for key in keys:
                self._by.setdefault(key, []).append(index)

    def candidates(self, name: str) -> tuple[int, list[int]]:
        """How loose the best kind of match is, and the contigs that match so."""
        keys = [
            ("exact", name),
            ("exact", self._aliases.get(name, name)),
            ("prefix", _without_prefix(name)),
            ("plain", _plain(name)),
            # Two versions of an accession have other coordinates, so one name must have none.
            ("bare", _plain(name)),
            ("plain", _unversioned(_plain(name))),
        ]
        return next(((n, self._by[key]) for n, key in enumerate(keys) if key in self._by), (0, []))


def contigs_named(names: Iterable[str], genome: Genome) -> dict[str, int]:
    """The index in the genome of each of `names` that has one."""
    contigs = _Contigs(genome)
    found = {name: contigs.candidates(name) for name in names if name not in genome.left_out}
    single = {name: (loose, own[0]) for name, (loose, own) in found.items() if len(own) == 1}
    # A file with both chrM and chrMT means two sequences, and only one can be our MT.
    taken = {contig for name, (loose, contig) in single.items() if loose <= 2}
    return {
        name: contig
        for name, (loose, contig) in single.items()
        if not (loose > 2 and contig in taken and _plain(name) == "mt")
    }


def match_contigs(names: Iterable[str], genome: Genome, source: str) -> dict[str, int]:
    """The same for all the names in a file, of which one at least must match."""
    names = list(dict.fromkeys(names))
    if not (matched := contigs_named(names, genome)):
        raise InputError(
            source,
            f"none of its contigs ({', '.join(name[:40] for name in names[:3])}) is in the genome "
            f"({', '.join(genome.names[:3])})",
            "Use files of one assembly, or give a table of `aliases`",
        )
    renamed = [f"{n} as {genome.names[i]}" for n, i in matched.items() if n != genome.names[i]]
    if renamed:
        log.info("%s: matched %d contig names: %s", source, len(renamed), ", ".join(renamed[:30]))
    return matched
