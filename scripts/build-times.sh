#!/usr/bin/env bash
# Measures what a newcomer waits for: the first build, the README's two commands, and an edit.
#
#     scripts/build-times.sh fda2d36 HEAD
#
# Each revision is built from nothing in a folder of its own, under KEEP if that is set. The table
# has wall and CPU seconds, and their ratios to the first revision.
set -euo pipefail
if (($# == 0)); then
    echo "usage: $0 REVISION..." >&2
    exit 2
fi
repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=${KEEP:-$(mktemp -d)}
[[ -n ${KEEP:-} ]] || trap 'rm -rf "$scratch"' EXIT
unset CARGO_TARGET_DIR CARGO_INCREMENTAL RUSTFLAGS RUSTC_WRAPPER

# A paper, the literal form that is edited, and flags that keep its one frame small.
edits=(
    "lp-ofdm mmse_ic --precoder-size 4"
    "ofdm-cdm sic --form literal"
    "osfbc-mti mmse --form literal"
    "mliqsft serial --form literal"
    "cascade-decoder cascade --form literal"
)

# timed NAME COMMAND...: appends the name and the seconds to the revision's table.
timed() {
    local TIMEFORMAT="$1,%R,%U,%S"
    shift
    echo "== $revision: $*" >&2
    { time "$@" >>"$folder.log" 2>&1; } 2>>"$folder.csv" || { tail -n 30 "$folder.log" >&2 && exit 1; }
}

tables=()
for revision in "$@"; do
    folder=$scratch/$(git -C "$repository" rev-parse --short "$revision")
    tables+=("$folder.csv")
    rm -rf "$folder" "$folder.csv" "$folder.log"
    git clone --quiet "$repository" "$folder"
    cd "$folder"
    git checkout --quiet "$(git -C "$repository" rev-parse "$revision")"
    cargo fetch --quiet --locked

    timed "list" cargo xtask list
    timed "figures" cargo xtask figures --quick
    timed "test" cargo test --workspace
    for edit in "${edits[@]}"; do
        read -r paper detector flags <<<"$edit"
        [[ $flags == --form* ]] || flags="--form literal $flags"
        # A statement that the optimiser must keep, at the top of the file's first function.
        sed -i '0,/fn .*{$/s//& std::hint::black_box(1);/' "crates/$paper/src/detectors/$detector/literal.rs"
        # shellcheck disable=SC2086 # the flags are words
        timed "edit $paper" cargo xtask sim "$paper" --frames 1 $flags
    done
done

awk -F, '
    function show(name, wall, cpu) {
        if (!(name in first_wall)) { first_wall[name] = wall; first_cpu[name] = cpu }
        printf "%-24s %8.1f %8.1f %8.2f %8.2f\n", name, wall, cpu, wall / first_wall[name], cpu / first_cpu[name]
    }
    FNR == 1 {
        wall = cpu = 0
        name = FILENAME; sub(/.*\//, "", name); sub(/\.csv$/, "", name)
        printf "\n%-24s %8s %8s %8s %8s\n", name, "wall s", "CPU s", "wall", "CPU"
    }
    { wall += $2; cpu += $3 + $4 }
    $1 == "list" { show("first build", wall, cpu) }
    $1 == "test" { show("the two commands", wall, cpu) }
    $1 ~ /^edit/ { show($1, $2, $3 + $4) }
' "${tables[@]}"
