# What the rules that take regions need to know of their analyses.

import hashlib

REGION_KEYS = "anchors upstream downstream own_length strand coordinates anchor_point".split()


def enrichment_keys(wildcards):
    return SETTINGS["enrichment"][wildcards.analysis]


def shared_regions(keys):
    """Gene lists over the same regions share one scan, which goes by a digest of those keys."""
    if "genes" not in keys or "controls" in keys or "sequences" in keys:
        return {}
    regions = pick(keys, *REGION_KEYS)
    return {hashlib.sha256(repr(regions).encode()).hexdigest()[:12]: regions}


SHARED_REGIONS = {
    digest: regions
    for keys in SETTINGS.get("enrichment", {}).values()
    for digest, regions in shared_regions(keys).items()
}


def shared_keys(wildcards):
    return SHARED_REGIONS[wildcards.regions]


def learn_keys(wildcards):
    return SETTINGS["learn"][wildcards.analysis]


def known_motifs():
    """A learned motif may be scanned for too, but is not known before it is learned."""
    motifs = files(*SETTINGS.get("scan", {}).get("motifs", []))
    learned = [Path(file).resolve() for file in learned_files(SETTINGS)]
    return [file for file in motifs if Path(file).resolve() not in learned]


def genome_if_needed(wildcards):
    keys = learn_keys(wildcards)
    return {} if "sequences" in keys and keys["controls"] == "shuffled" else ANY_GENOME
