#!/bin/bash
# The manual's tutorial works as printed.
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

commands_of writing-plugins.md >tutorial.sh
bash -eux tutorial.sh

cd upwind3
[ "$(grep -c ',finished,houc5,' out/study/results.csv)" = 2 ] || fail "the study lacks houc5"
[ "$(grep -c ',finished,upwind3,' out/study/results.csv)" = 2 ] || fail "the study lacks the new scheme"
grep -q sway out/hysing-1/diagnostics.csv || fail "the second plugin reported nothing"
