#!/bin/bash
# install.sh BUILD SOURCE: an installed tree works after a move, and does not lean on the checkout.
TEST_NAME=install
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

rm -rf "$PREFIX"
cmake --install "$1" --prefix "$PWD/first-place" >/dev/null
mv first-place "$PREFIX"

! grep -rF -e "$1" -e "$2" "$PREFIX/lib/cmake" || fail "the CMake package names the checkout"
for library in libmeniscus libmeniscus-{mesh,device,core,numerics}; do
    ldd "$PREFIX/bin/meniscus" | grep -F "$library.so => $PREFIX/" || fail "the command loads another $library"
done
meniscus plugins houc5 | grep -F "$PREFIX/lib/meniscus/plugins/houc5.so" || fail "the plugins are not the tree's own"
[ -z "$(find "$PREFIX" -type l)" ] || fail "the tree has symbolic links"
meniscus run cases/hysing-1 --set time.max_steps=1 --quiet
[ -s out/hysing-1/report.html ] || fail "a shipped case wrote no report"
