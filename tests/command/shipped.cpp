/// Every shipped pipeline runs, so that none rots. Studies have tests of their own, and methods are not whole.
#include "catalog/installation.hpp"
#include "workspace.hpp"

#include <set>

using namespace meniscus::testing;

namespace {

/// A pipeline's name, with an override for the benchmarks that take up to gigabytes at their own size.
std::string scaled_down(const std::string& name) {
    if (name.starts_with("benchmarks/bubble")) {
        return name + " --set parameters.n=32";
    }
    return name == "benchmarks/pencils" ? name + " --set parameters.n=1" : name;
}

} // namespace

TEST_CASE("every shipped pipeline takes its first steps") {
    const std::filesystem::path root = std::filesystem::canonical(meniscus::shipped_pipelines());
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
        std::filesystem::path name = entry.path().lexically_relative(root);
        if (name.extension() == ".yaml" && *name.begin() != "methods" && *name.begin() != "studies") {
            names.insert(scaled_down(name.replace_extension()));
        }
    }
    REQUIRE(names.contains("quickstart"));

    for (const std::string& name : names) {
        SUBCASE(name.c_str()) {
            const Workspace workspace;
            expect(workspace.meniscus("run " + name +
                                      " --out out --no-report --set time.max_steps=3 "
                                      "--set output.fields_every=off --set output.checkpoint_every=off"),
                   0);
            CHECK(workspace.summary("/status") == "finished");
            CHECK(workspace.summary("/metrics").find("null") == std::string::npos);
        }
    }
}
