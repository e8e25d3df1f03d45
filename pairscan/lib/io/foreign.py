"""Binary files that users bring in place of text, each with its way out."""

import re

_EXPORT = "Export it as tab-separated text"
_UNPACK = "Unpack it, and give the file inside"
# What the unpacked content starts with, what it then is, and the remedy.
_KINDS = (
    (rb"\xeb\xf2\x89\x87|\x87\x89\xf2\xeb", "a bigBed file", "Convert it with bigBedToBed"),
    (rb"\x26\xfc\x8f\x88|\x88\x8f\xfc\x26", "a bigWig signal track", "Call peaks, and give those"),
    (rb"BAM\x01|CRAM[\x01-\x04]", "a file of aligned reads", "Call peaks, and give those"),
    (rb"BCF\x02", "a BCF file of variants", "Give it as `vcf`"),
    (rb"(TBI|CSI|BAI)\x01", "an index", "Give the file that it belongs to"),
    (rb"\x43\x27\x41\x1a|\x1a\x41\x27\x43", "a 2bit genome", "Give it as `fasta`"),
    (rb"\x3a\x3d\xe9\x6b|\x6b\xe9\x3d\x3a", "a nib sequence", "Convert it with nibFrag"),
    (rb"\x09\0\0\0\x0eSnapGene", "a SnapGene file", "Export it as GenBank"),
    (rb"ABIF\0", "a sequencer's trace", "Export it as FASTA"),
    (rb"%PDF-", "a PDF", "Give the data as plain text"),
    (rb"\{\\rtf", "rich text", "Save it as plain text"),
    (rb"PK\x03\x04.*word/", "a Word document", "Save it as plain text"),
    (rb"PK\x03\x04.*(xl/|Content_Types|opendocument)", "a workbook or other office file", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "a workbook or other office file", _EXPORT),
    (rb"PK\x03\x04", "a zip archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "packed as 7z, rar, lz4 or .Z", _UNPACK),
    (rb"RD[XA][23]\n|X\n\0\0\0", "a saved R object", "Write it out with write.table"),
    (rb"\x89HDF", "an HDF5 file", _EXPORT),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"SQLite format", "an SQLite database", _EXPORT),
    (rb"version https://git-lfs", "a Git LFS pointer, not data", "Fetch it with `git lfs pull`"),
)


def foreign_kind(head: bytes) -> tuple[str, str] | None:
    """What a file is, and the remedy, if its first bytes show that it is none of our texts."""
    return next(((what, how) for start, what, how in _KINDS if re.match(start, head, re.S)), None)
