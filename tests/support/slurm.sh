#!/usr/bin/env bash
# Run a command beside a one-node Slurm:  tests/support/slurm.sh COMMAND...
#
# It all lives in new network, mount and process namespaces. The daemons see only loopback, the
# machine's own Slurm is left alone, and everything that was started ends with this script.
set -euo pipefail

if [[ $$ != 1 ]]; then
    [[ $EUID == 0 ]] || { echo "This starts Slurm's daemons, so it needs root." >&2; exit 1; }
    exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo  # with 127.0.0.1 alone, getaddrinfo finds no network at all
for folder in /etc/slurm /etc/munge /run /var/lib/munge /var/log/munge /var/lib/slurm; do
    mkdir -p $folder
    mount -t tmpfs -o mode=755 tmpfs $folder
done
mkdir /run/munge /var/lib/slurm/{controller,node}

node=$(hostname -s)
cat > /etc/slurm/slurm.conf <<EOF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
StateSaveLocation=/var/lib/slurm/controller
SlurmdSpoolDir=/var/lib/slurm/node
SlurmctldLogFile=/var/lib/slurm/controller.log
SlurmdLogFile=/var/lib/slurm/node.log
JobCompType=jobcomp/filetxt
JobCompLoc=/var/lib/slurm/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=$node Default=YES State=UP
EOF

mungekey --create
munged
slurmctld
slurmd
for _ in $(seq 60); do
    [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]] && break
    sleep 0.5
done
sinfo || { cat /var/lib/slurm/*.log >&2; exit 1; }

PAIRSCAN_SLURM_JOBS=/var/lib/slurm/jobs.txt "$@"
