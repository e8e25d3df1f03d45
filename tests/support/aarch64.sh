#!/usr/bin/env bash
# Runs Python for 64-bit Arm under qemu-user, with the arguments given. Debian's Python and the
# pinned wheels are unpacked into .venv/aarch64, so the machine's own packages stay as they are.
set -euo pipefail
root="$PWD/.venv/aarch64"

if [ ! -e "$root/ready" ]; then
    mkdir -p "$root"/apt/{lists,archives}/partial
    touch "$root/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
        -o Dir::State="$root/apt" -o Dir::State::status="$root/apt/status" -o Dir::Cache="$root/apt")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends python3 libstdc++6
    for package in "$root"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
    .venv/bin/python -m pip install --quiet --no-warn-conflicts --target "$root/wheels" --only-binary :all: \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 -c requirements.txt \
        backports.zstd biopython isal numba platformdirs pyahocorasick pytest pyyaml
    touch "$root/ready"
fi
# LLVM reads the host's /proc/cpuinfo, which names no Arm core.
export PYTHONPATH="$PWD:$root/wheels" NUMBA_CPU_NAME=generic NUMBA_CPU_FEATURES=+neon
exec qemu-aarch64 -cpu cortex-a72 -L "$root" "$root/usr/bin/python3" "$@"
