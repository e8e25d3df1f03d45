"""Keys that are each valid, and cannot stand together. `prefix` is their section, with its dot."""

import re
from collections.abc import Sequence

from pairscan.lib.errors import InputError, setting
from pairscan.lib.io.sources import expand, is_one_file
from pairscan.settings.schema import THRESHOLD_KEYS, Config, keys_of


def check_genome(genome: Config, prefix: str) -> None:
    if "assembly" in genome:
        if "fasta" in genome:
            cause = f"`{prefix}assembly` stands for it"
            raise InputError(setting(f"{prefix}fasta"), cause, "Keep one of the two")
        if hub := re.fullmatch(r"(?i)ucsc:(GC[AF]_.*)", genome["assembly"]):
            cause = "this is NCBI's accession, which UCSC only copies"
            raise InputError(setting(f"{prefix}assembly"), cause, f"Give ncbi:{hub[1].upper()}")
    elif "fasta" not in genome:
        remedy = f"Give a path or URL, or `{prefix}assembly`"
        raise InputError(setting(f"{prefix}fasta"), "it is missing", remedy)
    elif "mirror" in genome:
        cause = f"it is only for `{prefix}assembly`"
        raise InputError(setting(f"{prefix}mirror"), cause, "Remove it")


def check_checksum(sources: Sequence[str], prefix: str) -> None:
    if len(sources) > 1 or (sources and expand(sources[0]) and not is_one_file(sources[0])):
        cause = f"it is of one file, and `{prefix}fasta` is a list, folder or glob"
        raise InputError(setting(f"{prefix}checksum"), cause, "Remove it")


def check_queries(section: str, keys: Config, prefix: str) -> None:
    """A search and an alignment each take single sequences or families."""
    one, other = {"homology": ("queries", "families"), "align": ("query", "family")}[section]
    if one not in keys and other not in keys:
        raise InputError(setting(prefix + one), "it is missing", f"Give it, or `{other}`")
    if section == "align" and one in keys and other in keys:
        raise InputError(setting(prefix + other), "`query` is given too", "Keep one of the two")


def check_regions(section: str, keys: Config, prefix: str, *, has_genome: bool) -> None:
    """For `enrichment` and `learn`. Defaults are filled in, so only a changed value conflicts."""
    defaults = {key: own.get("default") for key, own in keys_of(section).items()}
    if section == "learn" and "sequences" not in keys and "anchors" not in keys:
        raise InputError(setting(prefix + "sequences"), "it is missing", "Give it, or `anchors`")

    def refuse_changes(unused: Sequence[str], cause: str) -> None:
        for key in unused:
            if key in keys and keys[key] != defaults[key]:
                raise InputError(setting(prefix + key), cause, "Remove it")

    if "sequences" in keys:
        refuse_changes(["anchors"], "`sequences` stands in its place")
        refuse_changes(["upstream", "downstream"], "`sequences` are used whole")
    else:
        refuse_changes(["origin"], "it is only for `sequences`")
    if keys["own_length"]:
        refuse_changes(["upstream", "downstream"], "`own_length` stands in its place")
    if keys.get("controls") == "genome" and not has_genome:
        raise InputError(setting(prefix + "controls"), "there is no genome", "Give one")
    if keys.get("controls") == "none" and "genes" in keys:
        cause = "a list is always compared with something"
        raise InputError(setting(prefix + "controls"), cause, "Remove it")


def check_together(keys: Config, prefix: str) -> None:
    def refuse(key: str, cause: str, remedy: str) -> None:
        raise InputError(setting(prefix + key), cause, remedy)

    _check_one_threshold(keys, prefix)
    for name, own in keys.get("overrides", {}).items():
        _check_one_threshold(own, f"{prefix}overrides.{name}.")
    if isinstance(shares := keys.get("background"), list) and abs(sum(shares) - 1) > 0.02:
        refuse("background", f"it sums to {sum(shares):g}", "Make it sum to 1")
    if keys.get("upstream") == keys.get("downstream") == 0:
        refuse("upstream", "the region is empty", "Widen either side")
    for key in ("gene_set", "gene_column"):
        if key in keys and "genes" not in keys:
            refuse(key, "it chooses within a gene list", "Give `genes`, or remove it")
    for need in keys.get("require", []):
        if need["start"] >= need["end"]:
            cause = (
                f"the window of {need['motif']}, from {need['start']} to {need['end']}, is empty"
            )
            refuse("require", cause, "Put `start` before `end`; upstream positions are negative")
    if keys.get("aligned") and "start" in keys:
        refuse("start", "aligned sites are counted, and refine nothing", "Drop it, or `aligned`")
    if keys.get("centroid") and (keys["suboptimal"] or "within" in keys):
        refuse("centroid", "it has no runners-up", "Drop `suboptimal` and `within`")
    if keys.get("suboptimal") and "within" in keys:
        refuse("within", "`suboptimal` is given too", "Keep one of the two")
    if 0 < keys.get("shuffles", 0) < 19:
        refuse("shuffles", "so few cannot give a P-value of 0.05", "Give at least 19")
    if "level" in keys:
        _check_comparison(keys, prefix)


def _check_comparison(keys: Config, prefix: str) -> None:
    def refuse(key: str, cause: str, remedy: str) -> None:
        raise InputError(setting(prefix + key), cause, remedy)

    usual = {"fusions": 0, "gap_opening": 0, "strategy": "auto"}
    for key in (key for key, value in usual.items() if keys[key] != value):
        if keys["method"] != "edit":
            refuse(key, "it needs `method: edit`", "Set that")
    if keys["level"] == "multiscale":
        if keys["method"] != "edit":
            refuse("level", "it needs `method: edit`", "Set that")
        for key in ("constraints", "gap_opening"):
            if keys.get(key):
                refuse(key, "`level: multiscale` has none", "Remove it")
    elif keys["strategy"] != "auto" and (keys["gap_opening"] or keys["fusions"]):
        refuse("strategy", "`gap_opening` and `fusions` have their own recurrence", "Remove it")
    if keys["fusions"] and keys["level"] == "bases":
        refuse("fusions", "only stems and loops fuse", "Set `level` to coarse or multiscale")
    if keys["fusions"] and "constraints" in keys:
        refuse("constraints", "they cannot hold a node that fuses", "Remove them, or `fusions`")
    if keys.get("level") == "coarse" and keys["method"] not in ("align", "edit"):
        cause = f"`method: {keys['method']}` has no coarse level"
        refuse("level", cause, "Use `method: align` or `method: edit`")
    if keys.get("small_in_large") and keys["method"] != "local":
        refuse("small_in_large", "it needs `method: local`", "Set that")


def _check_one_threshold(keys: Config, prefix: str) -> None:
    if len(given := [f"`{prefix}{key}`" for key in THRESHOLD_KEYS if key in keys]) > 1:
        where = setting(prefix[:-1]) if prefix else "the scan"
        raise InputError(where, f"it has several thresholds ({', '.join(given)})", "Keep one")
