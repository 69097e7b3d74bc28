#!/usr/bin/env bash
# Tries submit.sh on a throwaway one-node Slurm that listens on loopback only. docs/clusters.md
# lists the trials.
#
# Needs root and Debian's slurmctld, slurmd, slurm-client and munge.
# OFDM_LAB names the program, as for submit.sh.
set -euo pipefail

submit=$(realpath "$(dirname "$0")/submit.sh")
OFDM_LAB=$(realpath "$(command -v "${OFDM_LAB:-ofdm-lab}")")
host=$(hostname -s)
address=$(getent -s files ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
if [[ $address != 127.* ]]; then
    echo "$0: Slurm binds to the address of $host, which /etc/hosts must put on loopback" >&2
    exit 1
fi

work=$(mktemp -d)
# Set before anything else, so that no command below can reach a real cluster.
export OFDM_LAB SLURM_CONF=$work/slurm.conf
daemons=()
trap 'set +e; test -f "$SLURM_CONF" && scancel --me; kill "${daemons[@]}"; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=$host($address)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MailProg=/bin/true
MaxArraySize=8
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=trial Nodes=$host Default=YES
END

# Waits until the command succeeds, for four minutes at most.
await() {
    for _ in {1..480}; do
        "$@" && return
        sleep 0.5
    done
    echo "$0: gave up waiting for: $*" >&2
    tail ./*.log ./*.shards/*.log >&2
    return 1
}
is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
is_drained() { [[ -z $(squeue --noheader) ]]; }

mungekey --create --keyfile munge.key
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D >slurmd.log 2>&1 &
daemons+=($!)
await is_idle

# Succeeds if the command fails and says this.
fails_with() {
    local message=$1
    shift
    ! "$@" 2>refusal.txt && grep -e "$message" refusal.txt
}

echo "== a family is cancelled under way, submitted again and merged"
run=(sim baseline --code "5,7/23,35" --ebn0 "2,3" --frames 150001)
"$submit" 3 run.csv "${run[@]}"
await test -f run.csv.shards/0.csv.checkpoint/progress.json
scancel --me
await is_drained
test ! -e run.csv
"$submit" 3 run.csv "${run[@]}"
await is_drained
grep -h -e resuming -e "already done" run.csv.shards/*.log
"$OFDM_LAB" "${run[@]}" --format csv | cmp - run.csv

echo "== a whole node, no environment, another folder, and a name with a space and a %"
short=(sim baseline --frames 100)
SHARD_FLAGS="--exclusive --export=NONE --chdir=/" "$submit" 2 "5%a b.csv" "${short[@]}"
await is_drained
grep "runs on 2 threads" "5%a b.csv.shards/1.log"
"$OFDM_LAB" "${short[@]}" --format csv | cmp - "5%a b.csv"

echo "== the largest array runs, and a larger one is refused"
"$submit" 8 full.csv "${short[@]}"
await is_drained
cmp full.csv "5%a b.csv"
fails_with "at most 8 tasks" "$submit" 9 large.csv "${short[@]}"

echo "== a refused merge job leaves nothing in the queue"
SBATCH_PARTITION=absent SHARD_FLAGS="--partition=trial --hold" \
    fails_with "were cancelled" "$submit" 2 unmerged.csv "${short[@]}"
await is_drained

echo "== at its time limit a shard saves its progress, and the merge is cancelled"
SHARD_FLAGS="--time=1" "$submit" 1 endless.csv sim baseline --frames 1e12
await is_drained
grep -e "TIME LIMIT" endless.csv.shards/0.log
grep -e "progress is saved" endless.csv.shards/0.log
test ! -e endless.csv
echo "all trials passed"
