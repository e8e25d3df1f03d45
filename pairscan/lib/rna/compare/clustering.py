"""The tree of a set of structures, by average linkage (UPGMA)."""

import re
from collections.abc import Sequence

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import squareform

from pairscan.lib.arrays import Floats
from pairscan.lib.plot_data import HeatMap

_MAX_SHOWN = 300


def _label(name: str) -> str:
    return name if re.fullmatch(r"[\w./|-]+", name) else "'{}'".format(name.replace("'", "''"))


def cluster(names: Sequence[str], condensed: Floats) -> tuple[str, HeatMap]:
    """The tree in Newick format, and its heat map."""
    joins = linkage(condensed, "average")
    nodes = {index: (_label(name), 0.0) for index, name in enumerate(names)}
    for index, (first, second, distance, _) in enumerate(joins, len(names)):
        children = nodes.pop(int(first)), nodes.pop(int(second))
        branches = (f"{text}:{max(distance / 2 - height, 0):.5f}" for text, height in children)
        nodes[index] = f"({','.join(branches)})", distance / 2
    [(newick, _)] = nodes.values()
    shown = leaves_list(joins)[:: -(-len(names) // _MAX_SHOWN)]
    distances = squareform(condensed)[np.ix_(shown, shown)]
    return f"{newick};\n", HeatMap([names[index] for index in shown], distances, len(names))
