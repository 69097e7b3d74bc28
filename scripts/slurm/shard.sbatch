#!/usr/bin/env bash
#SBATCH --job-name=ofdm-lab
#SBATCH --nodes=1
# One task of the array that submit.sh starts: PROGRAM SHARDS FOLDER ARGUMENT...
set -euo pipefail
program=$1 shard=$SLURM_ARRAY_TASK_ID/$2 stem=$3/$SLURM_ARRAY_TASK_ID
shift 3

# A finished shard stands if this program made it, or with --resume if any did.
build=$(cksum <"$program") run=$shard any_build=false
for argument; do
    if [[ $argument == --resume ]]; then any_build=true; else run+=" $argument"; fi
done
if [[ -f $stem.csv && -f $stem.done ]]; then
    stamp=$(<"$stem.done")
    if [[ $stamp == "$build $run" ]] || { $any_build && [[ $stamp == *" $run" ]]; }; then
        echo "shard $shard is already done"
        exit
    fi
fi

# Slurm sets the first only for --cpus-per-task. The program takes 1024 threads at most.
cpus=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}
threads=$((cpus < 1024 ? cpus : 1024))
echo "shard $shard runs on $threads threads"

# Slurm ends the job when this script ends, so it waits while the program saves its progress. It
# also hands SIGTERM on, which --signal=B:TERM sends to the script alone. $! is the program, once
# that has been started.
trap '[[ -n ${!:-} ]] || exit 130; kill -TERM "$!" 2>/dev/null || true; wait "$!" || exit' TERM
"$program" "$@" --threads "$threads" --shard "$shard" --out "$stem.csv" &
wait "$!"
echo "$build $run" >"$stem.done"
