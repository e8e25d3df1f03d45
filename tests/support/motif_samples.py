"""One small, sound file of each motif format."""

from making import consensus_text
from samples import MEME

ADM = "0.2 0.3 ADM_DI AA\n" * 16 + "0.2 0.3 0.1 ADM_MONO_A\n" * 4
MOTIF_FILES = [
    consensus_text("m n", "ACGTA"),
    "MEME version 4\n" + MEME,
    ADM,
    ">a\nACGT\n>b\nACGA\n",
    ">m\n1 -2 0 -inf\n0 1 2 3\n",
    "AC m\nP0 A C G T\n01 1 2 3 4 T\n02 1 2 3 4 T\n//",
]
