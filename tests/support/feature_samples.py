"""Files of genes and peaks, laid out as their tools write them."""


def gff(*rows, contig="c"):
    return "".join(
        f"{contig}\t.\t{kind}\t{start}\t{end}\t.\t{strand}\t.\t{tags}\n"
        for kind, start, end, strand, tags in rows
    )


def _tabs(*cells):
    return "\t".join(map(str, cells))


# A header, and a row for the peak [start, end) on contig `c`, whose middle is its summit `at`.
PEAK_LAYOUTS = {
    "bed3": ("", lambda n, c, s, e, at: _tabs(c, s, e)),
    "spaces": ("track name=x\n", lambda n, c, s, e, at: f"{c} {s}  {e}"),
    "tabs and spaces": ("", lambda n, c, s, e, at: f"{c}\t{s}   {e}"),
    "bed6": ("chrom\tstart\tend\n", lambda n, c, s, e, at: _tabs(c, s, e, ".", ".", "*")),
    "bed3+": ("", lambda n, c, s, e, at: _tabs(c, s, e, 7, 8, 9, 1, 2, 3, 4)),
    "bed6+4": ("", lambda n, c, s, e, at: _tabs(c, s, e, "p", 0, ".", "a", "b", "c", 1)),
    "bed9+1": ("", lambda n, c, s, e, at: _tabs(c, s, e, "p", 0, ".", s, e, 0, 1)),
    "gappedPeak": (
        "",
        lambda n, c, s, e, at: _tabs(c, s, e, "p", 0, ".", 0, 0, 0, 2, "1,1", "0,5", 1, 2, 3),
    ),
    "narrowPeak": ("", lambda n, c, s, e, at: _tabs(c, s, e + 90, ".", 5, ".", 1, -1, 1, at - s)),
    "no summit": ("", lambda n, c, s, e, at: _tabs(c, s, e, ".", 5, ".", 1, -1, 1, -1)),
    "idr": (
        "",
        lambda n, c, s, e, at: _tabs(c, s, e + 90, ".", 9, ".", -1, 2.5, -1, at - s, 1.5, 2, s, e),
    ),
    "seacr": ("", lambda n, c, s, e, at: _tabs(c, s, e + 90, 9.5, 2.5, f"{c}:{at - 3}-{at + 3}")),
    "macs": (
        "# Command line: callpeak\n\nchr\tstart\tend\tlength\tabs_summit\tpileup\tname\n",
        lambda n, c, s, e, at: _tabs(c, s + 1, e + 90, e + 90 - s, at + 1, 3.5, f"peak_{n}"),
    ),
    "homer": (
        "# HOMER Peaks\n#\n#PeakID\tchr\tstart\tend\tstrand\tscore\n",
        lambda n, c, s, e, at: _tabs(f"p-{n}", c, s + 1, e, "+", 2.5),
    ),
    "homer, bare": ("", lambda n, c, s, e, at: _tabs(f"p-{n}", c, s + 1, e, "+")),
    "annotatePeaks": (
        "PeakID (cmd=annotatePeaks.pl a b)\tChr\tStart\tEnd\tStrand\tGene Name\n",
        lambda n, c, s, e, at: _tabs(n + 5, c, s + 1, e, "+", "near"),
    ),
    "write.csv": (
        '"","seqnames","start","end","width","strand"\n',
        lambda n, c, s, e, at: f'"{n + 1}","{c}",{s + 1},{e},{e - s},"*"',
    ),
    "write.csv2": (
        '"";"Chr";"Start";"End";"Conc";"FDR"\n',
        lambda n, c, s, e, at: f'"{n + 1}";"{c}";{s + 1};{e};3,5;0,01',
    ),
    "write.table": (
        '"seqnames" "start" "end" "width" "strand"\n',
        lambda n, c, s, e, at: f'"{n + 1}" "{c}" {s + 1} {e} {e - s} "*"',
    ),
    "V1": ("V1\tV2\tV3\n", lambda n, c, s, e, at: _tabs(n + 1, c, s, e)),
    "pandas": (",0,1,2\n", lambda n, c, s, e, at: f"{n},{c},{s}.0,{e}.0"),
    "reordered": ("end\tid\tchrom\tstart\n", lambda n, c, s, e, at: _tabs(e, "p", c, s)),
    "regions": ("", lambda n, c, s, e, at: f"{c}:{s}-{e}"),
    "browser": ("", lambda n, c, s, e, at: f"{c}:{s:,}-{e:,}"),
    "signac": ("peak,fold\n", lambda n, c, s, e, at: f"{c}-{s}-{e},2.5"),
    "picard": ("@HD\tVN:1.6\n@SQ\tSN:c\tLN:9\n", lambda n, c, s, e, at: _tabs(c, s + 1, e)),
    "gff": ("", lambda n, c, s, e, at: gff(("peak", s + 1, e, ".", f"ID=p{n}"), contig=c)[:-1]),
}


def _ucsc(n, t, c, sign, s, e):
    return _tabs(f"t{n}.{t}", c, sign, s - 1, e, s, e, 1, f"{s - 1},", f"{e},")


def _augustus(n, t, c, sign, s, e):
    rows = [("gene", s, e, sign, f"g{n}")] * (t == 0) + [("transcript", s, e, sign, f"g{n}.t{t}")]
    tags = f'transcript_id "g{n}.t{t}"; gene_id "g{n}";'
    return gff(*rows, ("CDS", s + 2, e - 2, sign, tags), contig=c)


def _ncbi(n, t, c, sign, s, e):
    rows = [("gene", s, e, sign, f"ID=gene-g{n};Dbxref=GeneID:{n};Name=g{n}")] * (t == 0)
    rows += [("mRNA", s, e, sign, f"ID=rna-{n}.{t};Parent=gene-g{n};Name=NM_{n}{t}")]
    return gff(*rows, ("exon", s, e, sign, f"ID=e{n}{t};Parent=rna-{n}.{t}"), contig=c)


def _exons(tags):
    def rows(n, t, c, sign, s, e):
        own = tags.format(n=n, t=t)
        return gff(("exon", s, s + 5, sign, own), ("exon", e - 5, e, sign, own), contig=c)

    return rows


# The rows of isoform `t` of gene `g{n}`, from `s` to `e`, both counted from 1.
GENE_LAYOUTS = {
    "gtf": _exons('gene_id "g{n}"; transcript_id "t{n}.{t}";'),
    "gtf, unquoted": _exons("gene_id g{n}; transcript_id t{n}.{t};"),
    "jgi": _exons('name "g{n}"; transcriptId {n}{t}'),
    "gff2": _exons('Sequence "g{n}"'),
    "locus tags": _exons("locus_tag=g{n}"),
    "parents with no row": _exons("Parent=g{n}"),
    "augustus": _augustus,
    "ncbi": _ncbi,
    "gffread": lambda n, t, c, sign, s, e: gff(
        ("transcript", s, e, sign, f"ID=t{n}.{t};geneID=g{n}"),
        ("exon", s, e, sign, f"Parent=t{n}.{t}"),
        contig=c,
    ),
    "refFlat": lambda n, *row: f"g{n}\t{_ucsc(n, *row)}\n",
    "refGene": lambda n, *row: f"585\t{_ucsc(n, *row)}\t0\tg{n}\tcmpl\tcmpl\t0,\n",
}


def peak_file(layout, peaks):
    header, row = PEAK_LAYOUTS[layout]
    return header + "".join(f"{row(n, *peak)}\n" for n, peak in enumerate(peaks))
