"""One small, sound file of each structure format."""

from samples import BPSEQ, CT, STOCKHOLM

RNAVIEW = "BEGIN_base-pair\n1_9, A: 1 G-C 9 A: +/+ cis XIX\nEND_base-pair\n(from 9 bases)"
STRUCTURE_FILES = [
    ">q\nGGAACC\n((..)) (-1.0)\n",
    BPSEQ,
    "12 q\n" + CT,
    STOCKHOLM,
    RNAVIEW,
    "p|1|A|G|1\tcWW\tp|1|A|C|9\n",
]
