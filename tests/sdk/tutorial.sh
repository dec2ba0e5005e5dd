#!/bin/bash
# The manual's tutorial works as printed: its "sh" blocks are run, and its "cpp FILE" blocks are saved on the way.
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

awk '/^```sh$/ { inside = 1; next }
     /^```cpp ./ { inside = file = 1; print "cat > " $2 " <<\\END_OF_FILE"; next }
     /^```$/ { if (file) print "END_OF_FILE"; inside = file = 0 }
     inside' "$PREFIX/share/doc/meniscus/docs/writing-plugins.md" >tutorial.sh
bash -eux tutorial.sh

cd upwind3
[ "$(grep -c ',finished,houc5,' out/study/results.csv)" = 2 ] || fail "the study lacks houc5"
[ "$(grep -c ',finished,upwind3,' out/study/results.csv)" = 2 ] || fail "the study lacks the new scheme"
grep -q sway out/hysing-1/diagnostics.csv || fail "the second plugin reported nothing"
