#!/bin/bash
# release.sh VERSION: the plugin sources of an earlier release build unchanged, pass their tests and run.
release=$(realpath "$(dirname "$0")/release-$1")
# shellcheck source=tests/sdk/common.bash
source "$(dirname "$0")/common.bash"

cp -R "$release"/examples/*/ "$release/plugins" .

# What "meniscus new-plugin new-ROLE --role ROLE" made of the templates.
for template in "$release"/new-plugin/roles/*; do
    role=$(basename "$template")
    mkdir "new-$role"
    cp "$release"/new-plugin/common/* "new-$role"
    cp "$template"/* "new-$role"
    sed -i "s/my-plugin/new-$role/g; s/my-role/$role/g; s/my-stage/$role/g; s|meniscus-prefix|$PREFIX|" "new-$role"/*
done

# One CMake project for all, to look for the compiler only once.
projects=(*/)
printf '%s\n' 'cmake_minimum_required(VERSION 3.22)' 'project(all CXX)' 'enable_testing()' >CMakeLists.txt
printf 'add_subdirectory(%s)\n' "${projects[@]}" >>CMakeLists.txt
CMAKE_BUILD_PARALLEL_LEVEL=2 build_and_test

export MENISCUS_PLUGIN_PATH=$PWD/build/plugins
for pipeline in */pipeline.yaml; do
    meniscus run "$pipeline" --out "out/$(dirname "$pipeline")" --check-ports --no-report --quiet --set time.max_steps=3
done
# Where droplets come and go, the examples run as they are; the one that reads the droplets itself gets a warning.
for example in dye swimmer weno-z; do
    meniscus run "$example/pipeline.yaml" --out "out/split-$example" --no-report --quiet --set time.max_steps=3 \
        --set stages.breakup=split 2>"$example.err"
done
grep -q "does not say 'follows_droplets'" swimmer.err || fail "the swimmer has no warning beside split"
for study in */study.yaml; do
    meniscus study "$study" --check
done
