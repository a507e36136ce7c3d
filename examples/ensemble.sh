#!/bin/sh
# One member of an ensemble of random maps. Members are independent processes.
#
#   With Slurm:   sbatch examples/ensemble.sh
#   Without:      seq 1 100 | xargs -P 2 -n 1 sh examples/ensemble.sh
#
# A member that was stopped continues from its checkpoint when it is run again.
#SBATCH --array=1-100
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --requeue
set -eu

seed=${SLURM_ARRAY_TASK_ID:-${1:?give a seed}}
mkdir -p ensemble
RAYON_NUM_THREADS=1 exec crackfront simulate --model mode1 --speed 0.4 \
    --toughness random --contrast 0.01 --size 8 --points 512 --seed "$seed" \
    --duration 1000 --every 10 \
    --out "ensemble/$seed.npy" --checkpoint "ensemble/$seed.checkpoint" --resume
