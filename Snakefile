# pairscan: motif sites, the windows that they crowd into, and RNA homologs, in whole genomes.

from snakemake.utils import min_version

min_version("9.20")


report: "workflow/report/workflow.rst"


include: "workflow/rules/settings.smk"
include: "workflow/rules/common.smk"
include: "workflow/rules/resources.smk"
include: "workflow/rules/regions.smk"
include: "workflow/rules/outputs.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/learn.smk"
include: "workflow/rules/align.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/consensus.smk"


if "genome" in SETTINGS:

    include: "workflow/rules/chunk.smk"


if "scan" in SETTINGS:

    include: "workflow/rules/enumerate.smk"
    include: "workflow/rules/enrichment.smk"


if SCANS_GENOME:

    include: "workflow/rules/scan.smk"


if SETTINGS.get("variants"):

    include: "workflow/rules/variants.smk"


if "hotspots" in SETTINGS:

    include: "workflow/rules/hotspots.smk"


if "homology" in SETTINGS:

    include: "workflow/rules/rounds.smk"
    include: "workflow/rules/homology.smk"


include: "workflow/rules/report.smk"


from pairscan.runner.supervisor import supervise

supervise(workflow, findings=rules.write_report.output.findings)


rule all:
    default_target: True
    input:
        *requested_outputs(),
        rules.write_report.output.page,
