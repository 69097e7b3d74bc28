#!/usr/bin/env bash
# Tries submit.sh on a throwaway one-node Slurm that listens on loopback only: cancels a job under
# way, submits it again, and compares the merged shards with a single run.
#
# Needs root and Debian's slurm-wlm. OFDM_LAB names the program, as for submit.sh.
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
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=trial Nodes=$host Default=YES
END

# Waits until the command succeeds, for two minutes at most.
await() {
    for _ in {1..1200}; do
        "$@" && return
        sleep 0.1
    done
    echo "$0: gave up waiting for: $*" >&2
    tail ./*.log run.csv.shards/*.log >&2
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

run=(sim baseline --ebn0 "2,3" --frames 150001)
"$submit" 3 run.csv "${run[@]}"
await test -f run.csv.shards/2.csv.checkpoint/progress.json
scancel --me
await is_drained
test ! -e run.csv

"$submit" 3 run.csv "${run[@]}"
await is_drained
grep -h -e resuming -e "already done" run.csv.shards/*.log
"$OFDM_LAB" "${run[@]}" --format csv | cmp - run.csv
echo "the merged shards are the bytes of the single run"
