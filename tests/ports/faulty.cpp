/// A plugin that breaks the promises of its ports, in the way that its parameter chooses.
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

constexpr Field<ScalarField> result{"result"};

class Faulty final : public Stage {
public:
    static void describe(Description& d) {
        d.role("testing").summary("Breaks the promises of its ports.");
        d.parameter<std::string>("fault", "What to do wrong.");
        d.reads(fields::pressure, Reach{1});
        d.reads(fields::velocity, Reach{1});
        d.reads(fields::density, Reach{1});
        d.reads(fields::level_set, Reach{1});
        d.writes(result);
    }

    explicit Faulty(const Setup& setup) : fault_(setup.parameter<std::string>("fault")) {}

    void advance(Step& step) override {
        const Grid& grid = step.grid();
        ScalarField& sum = step.write(result);
        for_each_in(grid.local(), [&](const Cell& cell) {
            const Index i = grid.index(cell);
            sum[i] = step.read(fields::pressure)[i + reach("pressure")] +
                     step.read(fields::velocity)[1][i + reach("velocity")] +
                     step.read(fields::density)[i + reach("density")];
        });
        for (const Patch& patch : step.read(fields::level_set).patches()) {
            for_each_in(patch.box(), [&](const Cell& cell) {
                sum.at(cell) += patch.phi[patch.layout().index(cell) + reach("level_set")];
            });
        }
        if (fault_ == "undeclared") {
            sum[0] += step.read(fields::viscosity)[0];
        } else if (fault_ == "read-only") {
            step.write(fields::pressure)[0] = 0;
        }
    }

    void measure(Sample& sample) override {
        sample.report("corner", sample.read(fields::pressure)[-reach("measurement")]);
    }

private:
    [[nodiscard]] int reach(std::string_view fault) const { return fault_ == fault ? 2 : 1; }

    std::string fault_;
};

} // namespace

MENISCUS_PLUGIN("faulty", Faulty)
