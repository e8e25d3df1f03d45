# What a run makes, and what of that the report reads.

DOWNLOADED = [
    source
    for source in SOURCES.values()
    if is_url(source) or fetched(source) in GENOME_FILES.values()
]
ANALYSES = {
    "enrichment": "find_windows",
    "targets": "find_targets",
    "learn": "learn_motif",
    "variants": "join_effects",
    "align": "align_sequences",
    "fit": "fit_costs",
    "compare": "compare_structures",
    "consensus": "predict_structure",
}
MAX_QUERY_JOBS = 20
OF_HITS = {"compare": "compare_hits", "consensus": "fold_hits"}


def analysis_rules():
    """Each rule that runs once for a named analysis, with each name."""
    return [
        (getattr(rules, rule), name)
        for section, rule in ANALYSES.items()
        for name in SETTINGS.get(section, {})
    ]


def assembly_rules():
    if not ASSEMBLY:
        return []
    return [rules.download_assembly, *[rules.download_annotation] * ("annotation" in PROVIDED)]


def query_rules():
    """The rules that run once for each homology query."""
    return [
        rules.align_hits,
        *(getattr(rules, rule) for key, rule in OF_HITS.items() if SETTINGS["homology"][key]),
    ]


def requested_outputs():
    outputs = [
        file for rule, name in analysis_rules() for file in expand(rule.output, analysis=name)
    ]
    if "genome" in SETTINGS:
        outputs += [CHUNKS, *pick(GENOME_FILES, "annotation").values()]
    if "scan" in SETTINGS:
        outputs += [rules.enumerate_cores.output.summary]
    if WRITES_BED:
        outputs += rules.merge_sites.output
    if "hotspots" in SETTINGS:
        outputs += rules.select_hotspots.output
    if "homology" in SETTINGS:
        # Only each query's files wait for a checkpoint. Snakemake never resolves the checkpoint of
        # a job that it first learns of through another checkpoint.
        outputs += [*rules.select_hits.output, query_outputs]
    return outputs


def for_each_query(pattern):
    return lambda _: expand(pattern, query=listed_by(checkpoints.prepare_queries))


def query_outputs(wildcards):
    if len(listed_by(checkpoints.prepare_queries)) > MAX_QUERY_JOBS and len(query_rules()) == 1:
        return rules.align_all_hits.output
    return [file for rule in query_rules() for file in for_each_query(rule.output)(wildcards)]


def analysis_outputs(section, output):
    """One output of each named analysis of a section, and then of each query's hits."""
    pattern = getattr(rules, ANALYSES[section]).output[output]
    named = expand(pattern, analysis=list(SETTINGS.get(section, {})))
    if not SETTINGS.get("homology", {}).get(section):
        return named
    of_hits = for_each_query(getattr(rules, OF_HITS[section]).output[output])
    return lambda wildcards: named + of_hits(wildcards)


def report_inputs():
    inputs = {
        f"{section}_{output}": analysis_outputs(section, output)
        for section, rule in ANALYSES.items()
        if SETTINGS.get(section) or section in OF_HITS
        for output in getattr(rules, rule).output.keys()
    }
    inputs["records"] = [f"resources/records/{local_name(source)}.json" for source in DOWNLOADED]
    inputs["records"] += [rule.output.record for rule in assembly_rules()]
    if "scan" in SETTINGS:
        inputs["plans"] = [rules.enumerate_cores.output.plans]
    if SCANS_GENOME:
        inputs["scan_summary"] = [rules.enumerate_cores.output.summary]
    if WRITES_BED:
        inputs |= {f"scan_{name}": [file] for name, file in rules.merge_sites.output.items()}
    if names := list(SETTINGS.get("variants", {})):
        inputs["variants_alleles"] = expand(rules.read_variants.output.stored, analysis=names)
    if "hotspots" in SETTINGS:
        inputs["hotspots"] = list(rules.select_hotspots.output)
    if "homology" in SETTINGS:
        inputs["hits"] = [rules.select_hits.output.table]
        inputs["hit_alignments"] = [rules.select_hits.output.alignments]
    return inputs | ANY_GENOME


def logs_with_warnings(_):
    """Logs of each query's jobs keep their wildcard."""
    logs = [log for rule, name in analysis_rules() for log in expand(rule.log, analysis=name)]
    logs += [log for rule in assembly_rules() for log in rule.log]
    if "genome" in SETTINGS:
        logs += rules.prepare_genome.log
    if "scan" in SETTINGS:
        logs += rules.enumerate_cores.log
        logs += expand(rules.scan_anchors.log, regions=list(SHARED_REGIONS))
    if REGIONS:
        logs += rules.read_regions.log
    if names := list(SETTINGS.get("variants", {})):
        logs += expand(rules.read_variants.log, analysis=names)
    if "homology" in SETTINGS:
        logs += [
            log
            for rule in (rules.prepare_queries, rules.select_hits, *query_rules())
            for log in rule.log
        ]
        marks = map(round_mark, range(2, SETTINGS["homology"]["rounds"] + 1))
        logs += expand(rules.learn_from_hits.log, round=list(marks))
    return list(map(str, logs))
