#!/usr/bin/env bash
# Checks that a program written against the libraries of each release still compiles.
# It needs `cargo install --locked cargo-semver-checks`.
#
#     scripts/check-semver.sh [COMMIT]...
set -euo pipefail
cd "$(dirname "$0")/.."

releases=("$@")
((${#releases[@]})) || releases=(c50e2ed 358b65c)
for release in "${releases[@]}"; do
    cargo semver-checks --workspace --exclude ofdm-lab --baseline-rev "$release" --release-type minor
done
