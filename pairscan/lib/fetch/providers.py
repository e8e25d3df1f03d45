"""Where UCSC, Ensembl and NCBI keep an assembly's files, and their checksums."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pairscan.lib.errors import InputError, setting
from pairscan.lib.io.sources import local_name

BASES = {
    "ucsc": "https://hgdownload.soe.ucsc.edu",
    "ensembl": "https://ftp.ensembl.org/pub",
    "ncbi": "https://ftp.ncbi.nlm.nih.gov",
}
ROLES = ("sequence", "annotation", "aliases")
# Gives the text at a URL, or nothing if the server has no such file.
Reader = Callable[[str], str]


class Remote(NamedTuple):
    url: str
    checksum: str | None


# For each role, the files that would serve, best first. The next is tried only on a 404.
Choices = dict[str, list[Remote]]


@dataclass(frozen=True, kw_only=True)
class Assembly:
    name: str  # such as ucsc:hg38
    mirror: str | None = None
    soft_masked: bool = False  # whether repeats must be in lower case

    @property
    def folder(self) -> str:
        """`KEY/NAME`, which differs wherever the files would."""
        # Ensembl keeps the soft-masked sequence in a file of its own.
        masked = self.name.lower().startswith("ensembl") and self.soft_masked
        return local_name(f"{self.mirror} {masked}/{self.name.replace('/', '_')}")


def locate(assembly: Assembly, read: Reader) -> Choices:
    provider, _, name = assembly.name.partition(":")
    base = (assembly.mirror or BASES[provider.lower()]).rstrip("/")
    if provider.lower() == "ensembl":
        return _ensembl(base, name, read, soft_masked=assembly.soft_masked)
    return {"ucsc": _ucsc, "ncbi": _ncbi}[provider.lower()](base, name, read)


def _md5_list(text: str) -> dict[str, str]:
    rows = re.findall(r"^([0-9a-fA-F]{32})\s+\*?(?:\./)?(\S+)", text, re.MULTILINE)
    return {name: f"md5:{digest}" for digest, name in rows}


def _in(folder: str, checksums: dict[str, str], *names: str) -> list[Remote]:
    return [Remote(f"{folder}/{name}", checksums.get(name)) for name in names]


def _ucsc(base: str, database: str, read: Reader) -> Choices:
    folder = f"{base}/goldenPath/{database}/bigZips"
    checksums = _md5_list(read(f"{folder}/md5sum.txt"))
    checksums |= {
        f"genes/{name}": md5 for name, md5 in _md5_list(read(f"{folder}/genes/md5sum.txt")).items()
    }
    tracks = ("ncbiRefSeq", "refGene", "ensGene", "knownGene")
    return {
        "sequence": _in(folder, checksums, f"{database}.fa.gz", f"{database}.2bit"),
        "annotation": _in(
            folder, checksums, *(f"genes/{database}.{track}.gtf.gz" for track in tracks)
        ),
        "aliases": _in(folder, checksums, f"{database}.chromAlias.txt"),
    }


def _ensembl(base: str, name: str, read: Reader, *, soft_masked: bool) -> Choices:
    def checksums(folder: str) -> dict[str, str]:
        rows = re.findall(r"^\s*(\d+)\s+(\d+)\s+(\S+)", read(f"{folder}/CHECKSUMS"), re.MULTILINE)
        return {file: f"sum:{int(total)}:{int(blocks)}" for total, blocks, file in rows}

    species, build, release = name.split("/")
    if build == "GRCh37" and int(release) > 75 and base == BASES["ensembl"]:
        base += "/grch37"
    stem, kind = f"{species.capitalize()}.{build}", "dna_sm" if soft_masked else "dna"
    dna = f"{base}/release-{release}/fasta/{species.lower()}/dna"
    gtf = f"{base}/release-{release}/gtf/{species.lower()}"
    listed = checksums(gtf)
    # The file bears the release in which the genes last changed, which may be an earlier one.
    others = [file for file in listed if re.fullmatch(rf"{re.escape(stem)}\.\d+\.gtf\.gz", file)]
    # `toplevel` also holds haplotypes and patches, where an assembly has them.
    sequences = (f"{stem}.{kind}.{part}.fa.gz" for part in ("primary_assembly", "toplevel"))
    return {
        "sequence": _in(dna, checksums(dna), *sequences),
        "annotation": _in(gtf, listed, *dict.fromkeys([f"{stem}.{release}.gtf.gz", *others])),
        "aliases": [],
    }


def _ncbi(base: str, accession: str, read: Reader) -> Choices:
    digits = accession[4:13]
    parent = f"{base}/genomes/all/{accession[:3]}/{digits[:3]}/{digits[3:6]}/{digits[6:]}"
    if not (match := re.search(rf"{re.escape(accession)}_[\w.+-]+", read(f"{parent}/"))):
        cause = f"{parent}/ lists no {accession}"
        raise InputError(setting("assembly"), cause, "Check the accession and its version")
    folder = f"{parent}/{match[0]}"
    checksums = _md5_list(read(f"{folder}/md5checksums.txt"))
    endings = ("genomic.fna.gz", "genomic.gff.gz", "assembly_report.txt")
    return {
        role: _in(folder, checksums, f"{match[0]}_{ending}")
        for role, ending in zip(ROLES, endings, strict=True)
    }
