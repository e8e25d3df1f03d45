"""What was run: inputs and their checksums, versions, settings, warnings, and what was not."""

import hashlib
import platform
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version

import yaml

from pairscan.lib.fetch.records import recorded_checksums
from pairscan.lib.io.logs import logged
from pairscan.lib.report.previews import counted
from pairscan.lib.report.workspace import Section
from pairscan.lib.version import VERSION

_PACKAGES = "snakemake numpy numba scipy biopython pyahocorasick ViennaRNA matplotlib".split()
_WARNINGS_PER_LOG, _MAX_WARNING_LENGTH = 20, 500


def _summed(source: str, files: Sequence[str]) -> tuple[str, str]:
    digest = hashlib.sha256()
    for file in files:
        with open(file, "rb") as stream:
            while block := stream.read(1 << 20):
                digest.update(block)
    name = source if len(files) == 1 else f"{source} ({counted(len(files), 'file')}, joined)"
    return name, f"sha256:{digest.hexdigest()}"


def _versions() -> Iterator[tuple[str, str]]:
    yield "pairscan", VERSION
    yield "Python", platform.python_version()
    for package in _PACKAGES:
        try:
            yield package, version(package)
        except PackageNotFoundError:
            continue


def _warnings(log: str) -> list[str]:
    found = logged(log, "WARNING")
    return [textwrap.shorten(text, _MAX_WARNING_LENGTH, placeholder=" ...") for text in found]


def run_section(
    settings: Mapping[str, object],
    skipped: Sequence[str],
    records: Sequence[str],
    local_files: Mapping[str, Sequence[str]],
    logs: Sequence[str],
) -> Section:
    inputs = list(dict.fromkeys(row for record in records for row in recorded_checksums(record)))
    warnings = {log: _warnings(log) for log in logs}
    return {
        "inputs": inputs + [_summed(source, files) for source, files in local_files.items()],
        "versions": list(_versions()),
        "settings": yaml.safe_dump(
            settings, allow_unicode=True, default_flow_style=None, width=110
        ),
        "warnings": [
            (log, text) for log, own in warnings.items() for text in own[:_WARNINGS_PER_LOG]
        ],
        "warning_count": sum(map(len, warnings.values())),
        "skipped": skipped,
    }
