"""Write the guide's example inputs, from the demo's genome.

python resources/demo/cut_examples.py
"""

import gzip
from pathlib import Path

from Bio import SeqIO

HERE = Path(__file__).parent


def main() -> None:
    with gzip.open(HERE / "NC_000932.gb.gz", "rt") as stream:
        genome = SeqIO.read(stream, "genbank")
    peaks, trnas = [], {}
    for feature in genome.features:
        name = feature.qualifiers.get("gene", feature.qualifiers.get("locus_tag", [""]))[0]
        first = feature.location.parts[0]
        if feature.type == "CDS":
            start = first.start - 60 if first.strand > 0 else first.end
            peaks.append(f"{genome.id}\t{start}\t{start + 60}\t{name}\n")
        elif feature.type == "tRNA":
            trnas[str(feature.extract(genome.seq))] = name
    (HERE / "peaks.bed").write_text("".join(peaks))
    (HERE / "genes.txt").write_text("".join(f"{name}\n" for name in sorted(set(trnas.values()))))
    records = (f">{name}.{n}\n{bases}\n" for n, (bases, name) in enumerate(trnas.items(), 1))
    (HERE / "trnas.fa").write_text("".join(records))


if __name__ == "__main__":
    main()
