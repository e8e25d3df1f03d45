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
    script:
        "../scripts/download.py"


if ASSEMBLY:

    rule download_assembly:
        """Fetching the assembly."""
        output:
            **GENOME_FILES,
            record=f"resources/assemblies/{ASSEMBLY.folder}/record.json",
        log:
            "logs/download_assembly.log",
        localrule: True
        conda:
            ENV
        params:
            assembly=asdict(ASSEMBLY),
        script:
            "../scripts/download_assembly.py"
