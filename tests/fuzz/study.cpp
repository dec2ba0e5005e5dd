/// Any bytes are either refused with an InputError, or give variants whose folders stay inside the study's own.
#include "sandbox.hpp"
#include "study/plan.hpp"

#include <meniscus/error.hpp>

#include <set>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace meniscus;
    const auto overrides = fuzz::mount(data, size, {"study.yaml", "case.yaml"});
    study::Plan plan;
    try {
        plan = study::read_plan("study.yaml", overrides);
    } catch (const InputError&) {
        return 0;
    }
    std::set<std::string> taken{"", ".", ".."};
    for (const study::Case& one : plan.cases) {
        for (const study::Variant& variant : one.variants) {
            fuzz::require_same(variant.name, std::filesystem::path(variant.name).filename());
            if (!taken.insert(variant.name).second) {
                std::abort();
            }
        }
    }
    return 0;
}
