"""One small, sound file of each motif format, and writers of any counts in each layout."""

from making import consensus_text
from samples import MEME

ADM = "0.2 0.3 ADM_DI AA\n" * 16 + "0.2 0.3 0.1 ADM_MONO_A\n" * 4
SITES = 20  # per position, so that frequencies with no stated sites give the same counts


def joined(rows, template="{cells}", separator="\t", labels="ACGT"):
    """A line per row. The template may use its `number`, its `label` and its `best` base."""
    return "".join(
        template.format(
            cells=separator.join(map(str, row)),
            number=index + 1,
            label=labels[index % len(labels)],
            best="ACGT"[list(row).index(max(row)) % 4],
        )
        + "\n"
        for index, row in enumerate(rows)
    )


def shares(counts):
    return [[count / SITES for count in row] for row in counts]


def turned(rows):
    return list(zip(*rows, strict=True))


def consensus(counts):
    return "".join("ACGT"[row.index(max(row))] for row in counts)


def _meme_xml(name, counts):
    arrays = "".join(
        "<alphabet_array>\n"
        + "".join(f'<value letter_id="{b}">{x}</value>\n' for b, x in zip("ACGT", row, strict=True))
        + "</alphabet_array>\n"
        for row in shares(counts)
    )
    return (
        f'<motif id="motif_1" name="{name}" alt="MEME-1" width="{len(counts)}" sites="{SITES}">\n'
        f"<probabilities><alphabet_matrix>\n{arrays}</alphabet_matrix></probabilities></motif>\n"
    )


def _positions(counts):
    return "".join('<pos A="{}" C="{}" G="{}" T="{}"/>\n'.format(*row) for row in shares(counts))


def _sites(name, counts):
    columns = ["".join(b * n for b, n in zip("ACGT", row, strict=True)) for row in counts]
    return "".join(
        f">{name}\tZIP\t{i + 1}\n{'ac'[: i % 3]}{''.join(site)}{'tg'[i % 2 :]}\n"
        for i, site in enumerate(turned(columns))
    )


# A layout is what opens a file, a writer of one motif from its name and counts, and what ends it.
LAYOUTS = {
    "rows": ("", lambda name, c: f">{name}\n{joined(c)}", ""),
    "raw pfm": ("", lambda name, c: f">{name} ZIP\n{joined(turned(c))}", ""),
    "bare titles": ("", lambda name, c: f"{name}\n{joined(c)}", ""),
    "numbered rows": ("", lambda name, c: f">{name}\n" + joined(c, "{number} {cells}"), ""),
    "jaspar": ("", lambda name, c: f">{name}\n" + joined(turned(c), "{label} [{cells} ]", " "), ""),
    "jaspar sites": ("", _sites, ""),
    "homer": ("", lambda name, c: f">{consensus(c).lower()}\t{name}\t6.5\n{joined(shares(c))}", ""),
    "decimal commas": (
        "",
        lambda name, c: f">{name}\n" + joined(shares(c), separator=" ").replace(".", ","),
        "",
    ),
    "cis-bp": (
        "",
        lambda name, c: (
            f"TF\tT1_3.00\nTF Name\tZIP\nGene\tG7\nMotif\t{name}\nFamily\tC2H2 ZF\nSpecies\tX\n"
            "Pos\tA\tC\tG\tT\n" + joined(shares(c), "{number}\t{cells}") + "\n\n"
        ),
        "",
    ),
    "uniprobe": (
        "",
        lambda name, c: (
            f"Gene:  {name}  Motif:  AC.GT  Enrichment Score:  0.47\n"
            + joined(turned(shares(c)), "{label}:\t{cells}")
        ),
        "",
    ),
    "encode": (
        "",
        lambda name, c: f">{name} a_cell:MEME#1\n" + joined(shares(c), "{best} {cells}", " "),
        "",
    ),
    "transfac": (
        "VV  a release\nXX\n//\n",
        lambda name, c: (
            f"AC  {name}\nXX\nPO  a c g t\n" + joined(c, "{number:02}  {cells} {best}") + "XX\n//\n"
        ),
        "",
    ),
    "stamp": ("", lambda name, c: f"DE {name}\n" + joined(c, "{number} {cells} N") + "XX\n", ""),
    "swissregulon": (
        "",
        lambda name, c: (
            f"//\nNA  {name}\nP0  A  C  G  T  cons  inf\n"
            + joined(c, "{number:02}  {cells}  {best}  0.731")
            + "//\n"
        ),
        "",
    ),
    "meme": (
        "MEME version 5\n\nALPHABET= ACGT\n\n",
        lambda name, c: (
            f"MOTIF {name} STREME-1\nletter-probability matrix: w= {len(c)} nsites= 2e+01 E= 0\n"
            f"{joined(shares(c))}URL none\n"
        ),
        "",
    ),
    "meme xml": (
        "<?xml version='1.0'?>\n<!DOCTYPE MEME[\n<!ELEMENT MEME (motifs)>\n]>\n<MEME><motifs>\n",
        _meme_xml,
        "</motifs></MEME>\n",
    ),
    "streme xml": (
        "<STREME>\n<motifs>\n",
        lambda name, c: (
            f'<motif id="{name}" train_pos_count="18" test_pos_count="2">\n'
            f"{_positions(c)}</motif>\n"
        ),
        "</motifs>\n</STREME>\n",
    ),
    "dreme xml": (
        "<dreme>\n<motifs>\n",
        lambda name, c: f'<motif id="m01" seq="{name}" nsites="20">\n{_positions(c)}</motif>\n',
        "</motifs>\n</dreme>\n",
    ),
}


def written(layout, motifs):
    start, write, end = LAYOUTS[layout]
    return start + "".join(write(name, counts) for name, counts in motifs.items()) + end


def uniprobe_report(counts):
    scores = joined([[-0.2] * len(counts)] * 4, "{label}:\t{cells}")
    places = "\t".join(str(place + 1) for place in range(len(counts)))
    return (
        f"1\tAC.GT\t0.48\n\nEnrichment score matrix\n\n{scores}\n"
        f"Energy matrix for enoLOGOS\n\nPO\t{places}\n{scores}\nProbability matrix\n\n"
        + joined(turned(shares(counts)), "{label}:\t{cells}")
    )


_COUNTS = [[17, 1, 0, 2], [3, 3, 12, 2], [0, 0, 1, 19]]
MOTIF_FILES = [
    consensus_text("m n", "ACGTA"),
    "MEME version 4\n" + MEME,
    ADM,
    ">a\nACGT\n>b\nACGA\n",
    ">m\n1 -2 0 -inf\n0 1 2 3\n",
    "AC m\nP0 A C G T\n01 1 2 3 4 T\n02 1 2 3 4 T\n//",
    *(written(layout, {"m": _COUNTS}) for layout in LAYOUTS),
    uniprobe_report(_COUNTS),
    ">a\nTTRCA\n>b\nGG[AT]NCC\n",
    "name,consensus\na,TTRCA\nb,GGWNCC\n",
    "TTRCA\nGGWNCC\n",
]
