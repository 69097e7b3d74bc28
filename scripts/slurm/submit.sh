#!/usr/bin/env bash
# Splits one run over a Slurm job array, and merges the shards once all have succeeded.
#
#   submit.sh SHARDS RESULT sim PAPER [--PARAMETER VALUE]... --frames N
#
# Shards and logs go to the folder RESULT.shards. After a time limit or a failure, submit the same
# line again: each shard goes on from where it stopped.
#
# OFDM_LAB      the program [default: ofdm-lab on the PATH]
# SHARD_FLAGS   more sbatch flags for the shards, such as "--cpus-per-task=8 --time=4:00:00"
# sbatch's own variables, such as SBATCH_PARTITION and SBATCH_ACCOUNT, apply to both jobs.
set -euo pipefail

if [[ $# -lt 4 || ! $1 =~ ^[1-9][0-9]{0,5}$ ]]; then
    echo "usage: $0 SHARDS RESULT sim PAPER [--PARAMETER VALUE]... --frames N" >&2
    exit 2
fi
shards=$1 result=$2
shift 2
if ! program=$(command -v "${OFDM_LAB:-ofdm-lab}"); then
    echo "$0: cannot find ${OFDM_LAB:-ofdm-lab}: install it, or set OFDM_LAB to its path" >&2
    exit 2
fi
here=$(dirname "$0")
folder=$result.shards
read -ra shard_flags <<<"${SHARD_FLAGS:-}"

# A wrong flag should show now, not after hours in the queue.
"$program" "$@" --shard "0/$shards" --dry-run
mkdir -p "$folder"

# Slurm reads % in a log's name as a pattern.
logs=${folder//%/%%}
array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$logs/%a.log" --open-mode=append \
    ${shard_flags[@]+"${shard_flags[@]}"} "$here/shard.sbatch" "$program" "$shards" "$folder" "$@")
array=${array%%;*}
merge=$(sbatch --parsable --dependency="afterok:$array" --kill-on-invalid-dep=yes \
    --output="$logs/merge.log" "$here/merge.sbatch" "$program" "$shards" "$folder" "$result")
echo "job $array runs $shards shards; job ${merge%%;*} then merges them into $result"
