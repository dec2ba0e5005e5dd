#include <meniscus/loops.hpp>

#include <cstdlib>
#include <string_view>

namespace meniscus {
namespace {

InstructionSet widest_available() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
        const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                            __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
        return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
    }
#endif
    return InstructionSet::baseline;
}

InstructionSet widest_allowed() {
    const char* setting = std::getenv("MENISCUS_INSTRUCTIONS");
    const std::string_view name = setting == nullptr ? "" : setting;
    if (name == "baseline") {
        return InstructionSet::baseline;
    }
    return name == "avx2" ? InstructionSet::avx2 : InstructionSet::avx512;
}

} // namespace

InstructionSet instruction_set() {
    static const InstructionSet chosen = std::min(widest_available(), widest_allowed());
    return chosen;
}

} // namespace meniscus
