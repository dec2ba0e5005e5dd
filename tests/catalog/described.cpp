/// A sound plugin, unless the environment variable DESCRIPTION_FAULT names a fault for its description.
#include <meniscus/plugin.hpp>

#include <cstdlib>

using namespace meniscus;

namespace {

class Sound final : public Stage {
public:
    static void describe(Description& d) {
        const char* const variable = std::getenv("DESCRIPTION_FAULT");
        const std::string fault = variable == nullptr ? "" : variable;
        if (fault == "throws") {
            throw std::logic_error("out of ideas");
        }
        d.role(fault == "no role" ? "" : "testing");
        d.parameter("rate", 1.0, "A rate.");
        d.parameter(fault == "twice" ? "rate" : fault == "reserved" ? "every" : "count", 1, "A count.");
        d.reads(fields::velocity, Reach{fault == "reach" ? -1 : 1}).output = fault == "saved";
    }

    explicit Sound(const Setup& /*setup*/) {}
};

} // namespace

MENISCUS_PLUGIN("sound", Sound)
