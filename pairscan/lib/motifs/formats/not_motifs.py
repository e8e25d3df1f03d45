"""Text files that users bring in place of motifs, each with its way out."""

import re

from pairscan.lib.motifs.formats.motif_text import MotifText

_SEARCHED = "Give the motif file that was searched with"
_CONVERT = "Export its motifs in MEME or JASPAR format"
_GENOME = "Give it as the genome, and a file of matrices or words here"
_MATRICES = "Give the file of matrices that goes with it"
_HEAD = 4000
# How a line near the top starts, what the file then is, and the remedy.
_KINDS = (
    (r"#? ?(motif_id|pattern name)\t.*\bstart\t|.*\tfimo\t|<fimo", "FIMO's sites", _SEARCHED),
    (r"MAST - Motif Align|<mast\b", "MAST's sites", _SEARCHED),
    (r"#?Query.ID\tTarget.ID|<tomtom", "Tomtom's comparison of motifs", _SEARCHED),
    (r"(?i:rank\t(motif_)?db\t)|db_index\tmotif_id", "a table of enriched motifs", _SEARCHED),
    (r"Motif Name\tConsensus\tP-value", "HOMER's table of results", "Give its .motif files"),
    (r"HMMER[23]", "a HMMER profile", "Give its aligned sites as FASTA"),
    (r"INFERNAL", "a covariance model", "Give its alignment as a query of a homology search"),
    (r"# STOCKHOLM|CLUSTAL ", "an alignment", "Give aligned sites as FASTA"),
    (r"LOCUS +\S+ +\d+ bp|ID   .*; \d+ BP\.", "a GenBank or EMBL sequence", _GENOME),
    (r"(?<=\A\n)@.*\n[ACGTN]+\n\+", "a FASTQ file of reads", "Find its motifs first"),
    (r"##gff-version|([^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.]\t", "a GFF or GTF annotation", _MATRICES),
    (r"##fileformat=VCF", "a VCF file of variants", "Check that it is the right file"),
    (r"(chr|scaffold|contig)\w+\t\d+\t\d+\s", "a BED file of regions", "Give those as anchors"),
    (r"TF_ID\tFamily_ID|RBP_ID\tFamily_ID", "CIS-BP's table of factors", "Give PWM.txt or pwms/"),
    (r"Model\t.*Transcription factor", "HOCOMOCO's table of factors", _MATRICES),
    (r"Motif\tFactor\tEvidence", "GimmeMotifs' table of factors", _MATRICES),
    (r"8-mer\t8-mer\t", "UniPROBE's table of 8-mer scores", _MATRICES),
    (r"AlignACE \d", "AlignACE's report", "Give each motif's sites as FASTA"),
    (r"ID   \w+; (PATTERN|MATRIX)\.", "a PROSITE protein motif", "Give DNA or RNA motifs"),
    (r'(?<=\A\n)(\[\s*)?\{\s*"', "JSON", _CONVERT),
    (r"# universalmotif version", "universalmotif's own format", _CONVERT),
)


def refuse_other_kinds(text: MotifText) -> None:
    lines = sorted([*text.lines[:20], *list(text.comments.items())[:20]])
    head = "".join(f"{line}\n" for _, line in lines)[:_HEAD]
    for start, what, remedy in _KINDS:  # a line end is found much faster than "^"
        if re.search(f"\n(?:{start})", f"\n{head}"):
            raise text.document.error(f"this is {what}, not a motif file that is read", remedy)
    rows = [line.split() for _, line in text.lines[:200]]
    is_pairs = len(rows) > 16 and all(len(row) == 2 for row in rows)
    if is_pairs and text.document.suffix == ".thr":
        raise text.document.error("this is HOCOMOCO's table of thresholds", _MATRICES)
