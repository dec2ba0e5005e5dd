#!/bin/bash
# example.sh NAME: an example is short, has no MPI, keeps to its ports, restarts, and agrees on 1 and 3 ranks.
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

cp "$PREFIX/share/doc/meniscus/examples/$1"/* .
code=${1//-/_}.cpp
[ "$(wc -l <"$code")" -lt 100 ] || fail "$code has 100 lines or more"
! grep -i mpi "$code" || fail "$code uses MPI"
build_and_test

run() {
    meniscus run pipeline.yaml --plugin-path build/plugins --quiet --set time.max_steps=30 "$@"
}
run --out checked --check-ports --set time.max_steps=3
run --out one
run --out three --ranks 3
run --out restarted --set time.max_steps=15
run --out restarted --resume

# Relative to the larger number, or to 1 for those that are zero but for round-off. The examples' scales are near 1.
last_rows_agree() {
    tail -qn 1 "$1" "$2" | awk -F, '
        function abs(x) { return x < 0 ? -x : x }
        NR == 1 { count = split($0, first) }
        NR == 2 { for (i = 1; i <= count; ++i) if (!(abs($i - first[i]) <= 1e-9 * (1 + abs($i)))) differs = 1 }
        END { exit differs || NR != 2 || $1 != 30 || NF != count }'
}
for table in diagnostics.csv droplets.csv; do
    last_rows_agree "one/$table" "three/$table" || fail "$table differs on 3 ranks"
    [ "$(tail -n 1 "one/$table")" = "$(tail -n 1 "restarted/$table")" ] || fail "$table differs after a restart"
done
[ "$1" != dye ] || grep -q '"dye"' three/fields.xdmf || fail "the dye is not in the field files"
