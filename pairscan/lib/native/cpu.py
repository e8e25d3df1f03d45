"""Which vector instructions the kernels may use on this machine."""

import hashlib
import os
import platform

from llvmlite import binding

from pairscan.lib.errors import InputError

_FEATURES = binding.get_host_cpu_features()
# Fastest first, each with the CPU feature that it needs.
_NEEDS = {"avx512vbmi": "avx512vbmi", "avx512": "avx512bw", "avx2": "avx2", "neon": "neon"}


def available_paths() -> list[str]:
    features = dict(_FEATURES, neon=platform.machine() in ("aarch64", "arm64"))
    return [path for path, feature in _NEEDS.items() if features.get(feature)] + ["portable"]


def _chosen_path() -> str:
    paths = available_paths()
    chosen = os.environ.get("PAIRSCAN_SIMD") or paths[0]
    if chosen not in paths:
        raise InputError(
            "PAIRSCAN_SIMD", f"this CPU cannot run {chosen!r}", f"Use one of {', '.join(paths)}"
        )
    return chosen


VECTOR_PATH = _chosen_path()
# Machine code compiled under one key is valid on every machine with that key.
KEY = "-".join(
    [
        binding.get_host_cpu_name(),
        hashlib.sha256(_FEATURES.flatten().encode()).hexdigest()[:8],
        VECTOR_PATH,
    ]
)
