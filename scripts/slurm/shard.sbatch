#!/usr/bin/env bash
#SBATCH --job-name=ofdm-lab
# One task of the array that submit.sh starts: PROGRAM SHARDS FOLDER ARGUMENT...
set -euo pipefail
program=$1 shard=$SLURM_ARRAY_TASK_ID/$2 stem=$3/$SLURM_ARRAY_TASK_ID
shift 3

stamp="$(cksum <"$program") $shard $*"
if [[ -f $stem.csv && -f $stem.done && $(<"$stem.done") == "$stamp" ]]; then
    echo "shard $shard is already done"
    exit
fi

# At the time limit Slurm sends SIGTERM to every process. Wait while the program saves its progress.
trap : TERM
"$program" "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard" --out "$stem.csv"
echo "$stamp" >"$stem.done"
