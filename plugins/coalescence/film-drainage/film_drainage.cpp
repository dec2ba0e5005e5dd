#include <meniscus/numerics/coalescence.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// A film far thinner than a cell takes a time to drain and break, and that time is given.
class FilmDrainage final : public numerics::Coalescence {
public:
    static void describe(Description& d) {
        Coalescence::describe(d);
        d.summary("Merges two droplets once they have been in contact for a given time.");
        d.parameter<double>("time", "The time that the film takes to drain; 0 merges at once.").at_least(0);
    }

    explicit FilmDrainage(const Setup& setup) : Coalescence(setup), time_(setup.parameter<double>("time")) {}

private:
    /// The margin keeps round-off from deciding when fixed steps add up to the time exactly.
    [[nodiscard]] bool merges(const Step& step, const numerics::Contact& contact) const override {
        return contact.duration + 1e-6 * step.dt() >= time_;
    }

    double time_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("film-drainage", meniscus::FilmDrainage)
