# Sourced by the SDK's tests: enters an empty folder, and puts the installed tree on the PATH.
# shellcheck shell=bash
set -euo pipefail

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Builds and tests the plugin project in this folder.
build_and_test() {
    cmake -B build -DCMAKE_CXX_FLAGS="-Wall -Wextra -Werror"
    cmake --build build
    ctest --test-dir build --output-on-failure --no-tests=error
}

# A page of the manual as a script: its "sh" blocks are run, and its "LANGUAGE FILE" blocks are saved on the way.
commands_of() {
    awk '/^```sh$/ { inside = 1; next }
         /^```[a-z]+ ./ { inside = file = 1; print "cat > " $2 " <<\\END_OF_FILE"; next }
         /^```$/ { if (file) print "END_OF_FILE"; inside = file = 0 }
         inside' "$PREFIX/share/doc/meniscus/docs/$1"
}

rm -rf "work/${TEST_NAME:?}"
mkdir -p "work/$TEST_NAME"
cd "work/$TEST_NAME"
export PATH="${PREFIX:?}/bin:$PATH"
unset MENISCUS_PLUGIN_PATH
