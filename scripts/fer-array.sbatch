#!/usr/bin/env bash
#SBATCH --job-name=tripolar-fer
#SBATCH --requeue
#
# One shard of `tripolar fer` for each task of a Slurm job array.
#
#   sbatch --array=1-16 --cpus-per-task=8 scripts/fer-array.sbatch shards \
#       design.json --ebn0 3:0.5:5 --frames 100000000
#   tripolar merge shards/*.json -o results.json
#
# The first argument is a folder for the shards' results; the rest go to `tripolar fer`.
# A task that is requeued or submitted again resumes from its file.
#
# TRIPOLAR  the program (default: tripolar on PATH)
# SHARDS    the number of shards, if the array holds only some: SHARDS=16 sbatch --array=3,7 ...
set -euo pipefail

refuse() {
    echo "fer-array.sbatch: $1" >&2
    exit 2
}

if [[ $# -lt 2 || -z ${SLURM_ARRAY_TASK_ID:-} ]]; then
    refuse "usage: sbatch --array=1-N fer-array.sbatch FOLDER FER-ARGUMENTS..."
fi
if [[ -z ${SHARDS:-} ]]; then
    SHARDS=$SLURM_ARRAY_TASK_COUNT
    first=${SLURM_ARRAY_TASK_MIN:?} last=${SLURM_ARRAY_TASK_MAX:?}
    if ((first > 1 || last - first + 1 != SHARDS)); then
        refuse "the array is neither 1-N nor 0-(N-1); set SHARDS to the number of shards"
    fi
fi

folder=$1
shift
mkdir -p -- "$folder"
# With exec, Slurm's SIGTERM at the time limit reaches tripolar itself.
exec "${TRIPOLAR:-tripolar}" fer "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --output "$folder/shard-$SLURM_ARRAY_TASK_ID-of-$SHARDS.json"
