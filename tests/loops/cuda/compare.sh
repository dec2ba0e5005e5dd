#!/bin/bash
# compare.sh MENISCUS PLUGINS TEST: runs with the CUDA builds of some plugins agree with the shipped ones to round-off,
# and repeat bit for bit, and a test of the launch functions passes. It is skipped where there is no GPU.
set -euo pipefail
nvidia-smi -L || exit 77
meniscus=$1
plugins=$2
"$3"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The greatest difference between two tables, relative to the largest number in its column, or to 1.
difference() {
    paste -d, "$1" "$2" | awk -F, '
        function abs(x) { return x < 0 ? -x : x }
        NR > 1 { for (i = 1; i <= NF / 2; ++i) {
            if (($i == "nan") != ($(i + NF / 2) == "nan")) most = 1
            if (abs($i) > size[i]) size[i] = abs($i)
            if (abs($i - $(i + NF / 2)) > gap[i]) gap[i] = abs($i - $(i + NF / 2)) } }
        END { for (i in gap) if (gap[i] / (1 + size[i]) > most) most = gap[i] / (1 + size[i])
              printf "%.1e\n", (NR > 20 ? most : 1) }'
}

# compare PIPELINE [OPTION]...
compare() {
    local run table gap
    for run in cpu gpu again; do
        MENISCUS_PLUGIN_PATH=$([ $run = cpu ] || echo "$plugins") "$meniscus" run "$@" --out "$scratch/$run" --force \
            --quiet --no-report --set stages.projection=fast-p-star --set time.max_steps=20 \
            --set output.diagnostics_every=1e-30 2>"$scratch/$run.log" || { cat "$scratch/$run.log" && exit 1; }
    done
    [ "$(grep -c 'is used in place of' "$scratch/gpu.log")" = 3 ]
    for table in diagnostics.csv droplets.csv; do
        gap=$(difference "$scratch/cpu/$table" "$scratch/gpu/$table")
        echo "$gap in $table of $*"
        awk "BEGIN { exit !($gap < 1e-9) }"
        cmp "$scratch/gpu/$table" "$scratch/again/$table"
    done
}

compare cases/hysing-1 --set parameters.n=40
compare cases/hysing-1 --set parameters.n=40 --set stages.momentum.convection=weno5 --set stages.materials.viscosity=harmonic-edges
compare cases/hysing-2 --set parameters.n=40 --set stages.advection.one_stage_below=0 --ranks 2
compare benchmarks/bubble --set parameters.n=36
compare benchmarks/bubble-walls --set parameters.n=36 --set stages.advection.one_stage_below=0
compare cases/colliding-droplets
compare cases/droplet-in-shear
