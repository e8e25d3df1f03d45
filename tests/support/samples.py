"""Small files of several formats."""

import io
import tarfile
import zipfile

ROWS = ["8 1 1 0", "0 10 0 0", "2 2 3 3", "0 0 5 5", "1 0 0 9"]
COLUMNS = ["8 0 2 0 1", "1 10 2 0 0", "1 0 3 5 0", "0 0 3 5 9"]
FREQUENCIES = "".join(" ".join(str(int(n) / 10) for n in row.split()) + "\t\n" for row in ROWS)
MEME = "MOTIF m1 ONE\nletter-probability matrix: alength= 4 w= 5 nsites= 10 E= 0\n" + FREQUENCIES

SEQUENCE, ARCS = "GGACAACCUUGU", ((0, 7), (1, 6), (2, 11), (3, 10))
PARTNERS = [8, 7, 12, 11, 0, 0, 2, 1, 0, 0, 4, 3]
BPSEQ = "".join(f"{i + 1} {SEQUENCE[i]} {partner}\n" for i, partner in enumerate(PARTNERS))
CT = "".join(f"{i + 1} {SEQUENCE[i]} {i} {i + 2} {p} {i + 1}\n" for i, p in enumerate(PARTNERS))
STOCKHOLM = """# STOCKHOLM 1.0
#=GF ID q
one     GG-ACAA
two     AAAAAAA
#=GC SS_cons <(<AA_:

one     .CCUUGU
two     AAAAAAA
#=GC SS_cons >)>,,aa
//
"""


def archives():
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a"), "text" * 9, zipfile.ZIP_DEFLATED)
    with tarfile.open(fileobj=tarred, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("a"))
    return [zipped.getvalue(), tarred.getvalue()[:1024]]


def stockholm(rows, marks, name="family"):
    lines = "".join(f"row{index} {row}\n" for index, row in enumerate(rows))
    return f"# STOCKHOLM 1.0\n#=GF ID {name}\n{lines}#=GC SS_cons {marks}\n//\n"
