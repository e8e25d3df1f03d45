# These rules have no `code` param: what they fetch does not depend on our code.


rule download:
    """Fetching inputs, and recording their checksums.

    The output is a link, so that a rerun never discards a download that is still sound.
    """
    input:
        local_source,
    output:
        link="resources/inputs/{file}",
        record="resources/records/{file}.json",
    log:
        "logs/download/{file}.log",
    localrule: True
    conda:
        ENV
    params:
        source=lambda wildcards: SOURCES[wildcards.file],
        checksum=checksum_for,
        checks=2,  # raise it to look at kept files again; a sound one is not fetched
    script:
        "../scripts/download.py"


if ASSEMBLY:
    ASSEMBLY_FOLDER = f"resources/assemblies/{ASSEMBLY.folder}"
    PROVIDED = {
        role: file for role, file in GENOME_FILES.items() if file.startswith(ASSEMBLY_FOLDER)
    }

    rule download_assembly:
        """Fetching the assembly."""
        output:
            **pick(PROVIDED, "sequence", "aliases"),
            record=f"{ASSEMBLY_FOLDER}/record.json",
        log:
            "logs/download_assembly.log",
        localrule: True
        conda:
            ENV
        params:
            assembly=asdict(ASSEMBLY),
            needed=["sequence"],
        script:
            "../scripts/download_assembly.py"

    rule download_annotation:
        """Fetching the assembly's genes.

        It stands apart so that asking again for an absent annotation reruns no scan.
        """
        input:
            rules.download_assembly.output.record,
        output:
            annotation=f"{ASSEMBLY_FOLDER}/annotation",
            record=f"{ASSEMBLY_FOLDER}/annotation.json",
        log:
            "logs/download_annotation.log",
        localrule: True
        conda:
            ENV
        params:
            assembly=asdict(ASSEMBLY),
            needed=["annotation"] * needs_genes(),
            asked_again=time_if_absent(f"{ASSEMBLY_FOLDER}/annotation"),
        script:
            "../scripts/download_assembly.py"
