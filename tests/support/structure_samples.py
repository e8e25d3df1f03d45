"""One small, sound file of each structure format."""

from samples import BPSEQ, CT, STOCKHOLM

RNAVIEW = "BEGIN_base-pair\n1_9, A: 1 G-C 9 A: +/+ cis XIX\nEND_base-pair\n(from 9 bases)"
MIRBASE = ">mir (-3.10)   [miR:1-4]\n\n-a  c  g\n  gg au a\n  || || a\n  cc ua c\nuu  -  g\n"
STRUCTURE_FILES = [
    ">q\nGGAACC\n((..)) (-1.0)\n",
    BPSEQ,
    "12 q\n" + CT,
    STOCKHOLM,
    RNAVIEW,
    "p|1|A|G|1\tcWW\tp|1|A|C|9\n",
    "# STOCKHOLM 1.0\na GGAACC\n#=GC SS_cons <..>..\n#=GC SS_cons_1 .<..>.\n//\n",
    ">q\nGGAACC\n((..)) (-1.0)\n({,.}) [-1.2]\n frequency of mfe structure in ensemble 0.5\n",
    ">q [100]\nGGAACC -1.00 1.00\n((..)) -1.00\n(....) -0.20\n",
    ">strand_A\ngGP\n((.\n>strand_B\nA&CC\n.&))\n",
    ">q\nGGAACC\n((xx)) #S\n..11.. #1\n",
    "#Name: q\n#Length: 6\nGGAACC\n((..))\nSSHHSS\nNNNNNN\nH1 3..4\n",
    "c.trna1 (1-6)\tLength: 6 bp\nSeq: GGAACC\nStr: >>..<<\n",
    "CLUSTAL W\n\na GGA-CC\nb GGAACC\n  *** **\n#S ((..))\n",
    ">a\nGGA-CC\n>b\nGGAACC\n>structure\n((..))\n",
    "id,sequence,structure\nq,GGAACC,((..))\n",
    MIRBASE,
]
