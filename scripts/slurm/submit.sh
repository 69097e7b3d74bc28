#!/usr/bin/env bash
# Splits one run over a Slurm job array, and merges the shards once all have succeeded.
#
#   submit.sh SHARDS RESULT sim PAPER [--PARAMETER VALUE]... --frames N
#
# Shards and logs go to the folder RESULT.shards. After a time limit or a failure, submit the same
# line again: each shard goes on from where it stopped. After an upgrade, add --resume.
#
# OFDM_LAB      the program [default: ofdm-lab on the PATH]
# SHARD_FLAGS   more sbatch flags for the shards, such as "--cpus-per-task=8 --time=4:00:00"
# sbatch's own variables, such as SBATCH_PARTITION and SBATCH_ACCOUNT, apply to both jobs.
set -euo pipefail

refuse() {
    echo "$0: $*" >&2
    exit 2
}

# Jobs get whole paths, as --chdir may start them in another folder.
absolute() {
    if [[ $1 == /* ]]; then echo "$1"; else echo "$PWD/$1"; fi
}

# The most tasks of one array. Without an answer from scontrol, Slurm's default.
array_limit() {
    local config limit=1001
    config=$(scontrol show config 2>/dev/null) || true
    if [[ $config =~ MaxArraySize\ *=\ *([0-9]+) ]]; then
        limit=${BASH_REMATCH[1]}
    fi
    if [[ $config =~ max_array_tasks=([0-9]+) ]] && ((BASH_REMATCH[1] < limit)); then
        limit=${BASH_REMATCH[1]}
    fi
    echo "$limit"
}

if [[ $# -lt 4 || ! $1 =~ ^[1-9][0-9]{0,5}$ ]]; then
    echo "usage: $0 SHARDS RESULT sim PAPER [--PARAMETER VALUE]... --frames N" >&2
    exit 2
fi
shards=$1 result=$(absolute "$2")
shift 2
program=$(command -v "${OFDM_LAB:-ofdm-lab}") ||
    refuse "cannot find ${OFDM_LAB:-ofdm-lab}: install it, or set OFDM_LAB to its path"
program=$(absolute "$program")
here=$(absolute "$(dirname "$0")")
folder=$result.shards
read -ra shard_flags <<<"${SHARD_FLAGS:-}"

# What is wrong should show now, not after hours in the queue.
for argument; do
    case ${argument%%=*} in
    --out | --shard | --threads) refuse "leave out $argument: each shard gets its own" ;;
    --plot) refuse "leave out $argument: each shard would draw only its share; plot $result later" ;;
    esac
done
"$program" "$@" --shard "0/$shards" --dry-run
limit=$(array_limit)
((shards <= limit)) ||
    refuse "a job array holds at most $limit tasks here (MaxArraySize and max_array_tasks in" \
        "slurm.conf), not $shards: use fewer shards, with more CPUs each"
[[ $folder != *\\* ]] || refuse "Slurm cannot name a log in $folder: choose a path without \\"
if [[ -s $result ]]; then
    echo "$0: $result exists, and the merge will fail if it holds anything but this run" >&2
fi
mkdir -p "$folder"

# The first would make the merge an array too. The second is left over if this runs inside a job,
# and Slurm hands it on.
unset SBATCH_ARRAY_INX SLURM_CPUS_PER_TASK
# Slurm reads % in a log's name as a pattern.
logs=${folder//%/%%}
array=$(sbatch --parsable --array="0-$((shards - 1))" --output="$logs/%a.log" --open-mode=append \
    ${shard_flags[@]+"${shard_flags[@]}"} "$here/shard.sbatch" "$program" "$shards" "$folder" "$@")

# The answer is ID or ID;CLUSTER, and an ID means something only on its own cluster.
cluster=()
if [[ $array == *\;* ]]; then
    cluster=("--clusters=${array#*;}")
fi
array=${array%%;*}
if ! merge=$(sbatch --parsable ${cluster[@]+"${cluster[@]}"} --dependency="afterok:$array" \
    --kill-on-invalid-dep=yes --output="$logs/merge.log" --open-mode=append \
    "$here/merge.sbatch" "$program" "$shards" "$folder" "$result"); then
    cancel=(scancel ${cluster[@]+"${cluster[@]}"} "$array")
    if "${cancel[@]}"; then
        fate="so the shards (job $array) were cancelled"
    else
        fate="and the shards are still queued: end them with '${cancel[*]}'"
    fi
    echo "$0: the merge job was refused, $fate. Mend what sbatch names above and submit the" \
        "same line again. An account or partition in SHARD_FLAGS does not reach the merge:" \
        "set SBATCH_ACCOUNT or SBATCH_PARTITION." >&2
    exit 1
fi
echo "job $array runs $shards shards; job ${merge%%;*} then merges them into $result"
