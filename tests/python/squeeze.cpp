/// The twin of squeeze.py, in docs/python.md.
#include <meniscus/plugin.hpp>

using namespace meniscus;

class Squeeze final : public Stage {
public:
    static void describe(Description& d) {
        d.role("forcing");
        d.parameter<double>("stiffness", 1.0, "The force per unit volume and distance.");
        d.updates(fields::velocity, precedence::forces);
        d.reads(fields::density, Reach{1});
    }

    explicit Squeeze(const Setup& setup) : stiffness_(setup.parameter<double>("stiffness")) {}

    void advance(Step& step) override {
        const Grid& grid = step.grid();
        const MaterialField& rho = step.read(fields::density);
        ScalarField& u = step.write(fields::velocity)[0];
        for_each_in(grid.inner_faces(0), [&](const Cell& cell) {
            u.at(cell) += step.dt() * stiffness_ * (0.5 - grid.face(cell, 0)[0]) / face_mean(rho, grid.index(cell), 1);
        });
    }

private:
    double stiffness_;
};

MENISCUS_PLUGIN("squeeze", Squeeze)
