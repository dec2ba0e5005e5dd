#include <meniscus/plugin.hpp>

namespace {

/// A library that is not among the shipped ones, so that a test can copy it and change the copy.
struct Idle final : meniscus::Stage {
    static void describe(meniscus::Description& d) { d.role("measurement").summary("Does nothing.").outside_steps(); }
    explicit Idle(const meniscus::Setup& /*setup*/) {}
};

} // namespace

MENISCUS_PLUGIN("idle", Idle)
