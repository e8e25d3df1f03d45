"""Motif sites, the windows that they crowd into, and RNA homologs, in whole genomes.

Each step is one function, which returns the workflow's table as a pandas DataFrame.

>>> import pairscan
>>> sites = pairscan.scan("resources/demo/motifs.txt", {"a": "CCTAAGGAGGTCC"}, pvalue=1e-3)
>>> sites[["chrom", "start", "end", "motif", "strand"]]
  chrom  start  end motif strand
0     a      2   11    SD      +

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pairscan.lib.errors import InputError
from pairscan.lib.version import VERSION

if TYPE_CHECKING:
    from pairscan.api.downloads import download
    from pairscan.api.effects import variants
    from pairscan.api.enrichment import enrich, hotspots, targets
    from pairscan.api.learning import learn
    from pairscan.api.motifs import read_motifs, summary, words
    from pairscan.api.rna import align, compare, consensus, fit, search
    from pairscan.api.sites import iter_scan, scan
    from pairscan.lib.motifs.motif import Motif

__version__ = VERSION
__all__ = [
    "InputError",
    "Motif",
    "align",
    "compare",
    "consensus",
    "download",
    "enrich",
    "fit",
    "hotspots",
    "iter_scan",
    "learn",
    "read_motifs",
    "scan",
    "search",
    "summary",
    "targets",
    "variants",
    "words",
]

# Loaded on first use, since the Snakefile imports this package with only Snakemake installed.
_MODULES = {
    "download": "api.downloads",
    **dict.fromkeys(("enrich", "hotspots", "targets"), "api.enrichment"),
    **dict.fromkeys(("read_motifs", "summary", "words"), "api.motifs"),
    **dict.fromkeys(("align", "compare", "consensus", "fit", "search"), "api.rna"),
    **dict.fromkeys(("iter_scan", "scan"), "api.sites"),
    "learn": "api.learning",
    "variants": "api.effects",
    "Motif": "lib.motifs.motif",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'pairscan' has no attribute {name!r}")
        return getattr(import_module(f"pairscan.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
