/// A force that divides by the mean density of two cells, and says nothing of faces.
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

class CellPush final : public Stage {
public:
    static void describe(Description& d) {
        d.role("testing").summary("Pushes the fluid along x.");
        d.reads(fields::density, Reach{1});
        d.updates(fields::velocity, precedence::forces);
    }

    explicit CellPush(const Setup& /*setup*/) {}

    void advance(Step& step) override {
        const MaterialField& rho = step.read(fields::density);
        ScalarField& u = step.write(fields::velocity)[0];
        for_each_in(step.grid().local(),
                    [&](const Cell& cell) { u.at(cell) += step.dt() / face_mean(rho, step.grid().index(cell), 1); });
    }
};

} // namespace

MENISCUS_PLUGIN("cell-push", CellPush)
