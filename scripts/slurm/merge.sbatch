#!/usr/bin/env bash
#SBATCH --job-name=ofdm-lab-merge
#SBATCH --time=10
# The job that submit.sh starts after the shards: PROGRAM SHARDS FOLDER RESULT
set -euo pipefail
program=$1 shards=$2 folder=$3 result=$4

files=()
for ((shard = 0; shard < shards; shard++)); do
    files+=("$folder/$shard.csv")
done
exec "$program" merge "${files[@]}" --out "$result"
