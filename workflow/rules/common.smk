# The files and params that rules share.

import time
from dataclasses import asdict

from pairscan.lib.digest import PACKAGE, data_digest, logic_digest
from pairscan.lib.io.intermediates import INTERMEDIATE_VERSION
from pairscan.lib.io.sources import expand as files_named, is_one_file, is_url, local_name
from pairscan.settings.genome import assembly_of
from pairscan.settings.schema import THRESHOLD_KEYS, load_schema
from pairscan.settings.validation import input_sources, learned_files

ENV = "../../envs/pairscan.yaml"
WORK = f"results/intermediate/v{INTERMEDIATE_VERSION}"
CONTROL_WORDS = ("genome", "shuffled", "none")
RNA_SCORES = PACKAGE / "lib/rna/data"
CHUNKS = f"{WORK}/chunks.txt"
GENOME = {"bases": "resources/genome/bases.bin", "contigs": "resources/genome/contigs.json"}
ANY_GENOME = GENOME if "genome" in SETTINGS else {}
SCANS_GENOME = "scan" in SETTINGS and "genome" in SETTINGS
WRITES_BED = SCANS_GENOME and SETTINGS["scan"]["bed"]
REGIONS = [f"{WORK}/regions.pickle"] if "regions" in SETTINGS.get("scan", {}) else []
SCAN_CHUNKS = f"{WORK}/scan_chunks.txt"
SEQUENCE_SOURCES = SETTINGS.get("genome", {}).get("fasta", [])
SOURCES = {local_name(source): source for source in input_sources(SETTINGS)}


wildcard_constraints:
    chunk=r"\d+-\d+",
    analysis=r"[^/]+",
    motif=r"[^/]+",
    query=r"[^/]+",


def code(*scripts, data=None):
    """As a param, this reruns a rule when the code behind it changes, but not for a comment."""

    def digests(_):
        own = [logic_digest(SCRIPTS / script) for script in scripts]
        return own + [data_digest(data)] if data else own

    return digests


def pick(section, *keys):
    """Only what a rule uses goes in its params, so that no other key reruns it."""
    return {key: section[key] for key in keys if key in section}


def motif_reading():
    keys = "matrix_values", "matrix_positions", "motif_fasta", "skip_unreadable"
    return pick(SETTINGS.get("scan", {}), *keys)


def listed(paths):
    return [paths] if isinstance(paths, str) else paths


def fetched(source):
    return f"resources/inputs/{local_name(source)}"


def files(*sources):
    """The local files behind paths, folders, globs and URLs. None stands for no file.

    A path that names nothing yet is another rule's output.
    """
    named = [file for source in sources if source for file in files_named(source) or [source]]
    return [fetched(file) if is_url(file) else file for file in dict.fromkeys(named)]


def genome_files(genome, assembly):
    """The file of each role. The user's own take the place of the assembly's."""
    roles = assembly.roles if assembly else []
    found = {role: f"resources/assemblies/{assembly.folder}/{role}" for role in roles}
    if len(SEQUENCE_SOURCES) == 1 and is_one_file(SEQUENCE_SOURCES[0]):
        found["sequence"] = fetched(SEQUENCE_SOURCES[0])
    elif SEQUENCE_SOURCES:
        found["sequence"] = files(*SEQUENCE_SOURCES)
    return found | {key: fetched(genome[key]) for key in ("annotation", "aliases") if key in genome}


ASSEMBLY = assembly_of(SETTINGS.get("genome", {}))
GENOME_FILES = genome_files(SETTINGS.get("genome", {}), ASSEMBLY)


def listed_by(checkpoint_rule):
    return Path(checkpoint_rule.get().output.names).read_text().split()


def for_each_chunk(pattern, checkpoint_name="chunk"):
    def of(wildcards):
        return expand(pattern, chunk=listed_by(getattr(checkpoints, checkpoint_name)), **wildcards)

    return of


def checksum_for(wildcards):
    genome = SETTINGS.get("genome", {})
    return genome.get("checksum") if SOURCES[wildcards.file] in SEQUENCE_SOURCES else None


def needs_genes():
    analyses = (
        own for name in ("enrichment", "targets") for own in SETTINGS.get(name, {}).values()
    )
    return any(own.get("anchors") == "genes" for own in analyses)


def time_if_absent(file):
    """As a param, this reruns a rule for as long as its output is a note and not a link."""
    return time.time() if Path(file).exists() and not Path(file).is_symlink() else None


def may_declare_circles(annotation):
    return "circular" not in SETTINGS["genome"] and not time_if_absent(annotation)


def local_source(wildcards):
    source = SOURCES[wildcards.file]
    return [] if is_url(source) else source


def analysis_files(section, key, *keywords):
    """The files that one key of a named analysis stands for."""

    def of(wildcards):
        sources = SETTINGS[section][wildcards.analysis].get(key)
        if sources in keywords:
            return []
        return files(*sources) if isinstance(sources, list) else files(sources)

    return of


def analysis_keys(section, *keys):
    return lambda wildcards: pick(SETTINGS[section][wildcards.analysis], *keys)


def analysis_settings(section, *file_keys):
    """All keys but those that name files, which are the rule's inputs."""

    def of(wildcards):
        keys = SETTINGS[section][wildcards.analysis]
        return {key: value for key, value in keys.items() if key not in file_keys}

    return of


def anchor_files(anchors):
    return [GENOME_FILES["annotation"]] if anchors == "genes" else files(anchors)


def analysis_anchors(section):
    return lambda wildcards: anchor_files(SETTINGS[section][wildcards.analysis].get("anchors"))
