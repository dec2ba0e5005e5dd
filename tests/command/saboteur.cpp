/// A stage that commits the fault named in the environment variable SABOTAGE, as "ACTION STEP RANK". The pipeline is
/// then the same with and without the fault. It also reports a table and saves a field, as no shipped method does.
#include <meniscus/plugin.hpp>

#include <cmath>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

namespace meniscus {
namespace {

constexpr Field<ScalarField> age{"age <of> fluid"};

class Saboteur final : public Stage {
public:
    static void describe(Description& d) {
        d.role("test").summary("Commits a fault on request.");
        d.updates(fields::velocity, precedence::constraints + 1);
        d.updates(age, 0).saved();
    }

    explicit Saboteur(const Setup& setup) {
        const char* order = std::getenv("SABOTAGE");
        int rank = -1;
        std::istringstream(order != nullptr ? order : "") >> action_ >> step_ >> rank;
        if (rank >= 0 && rank != setup.grid().ranks().rank()) {
            action_.clear();
        }
        setup.keep("elapsed", elapsed_);
    }

    void advance(Step& step) override {
        elapsed_ += step.dt();
        ScalarField& field = step.write(age);
        for_each_in(step.grid().local(), [&](const Cell& cell) { field.at(cell) += step.dt(); });
        if (step.number() == step_) {
            strike(step);
        }
    }

    void measure(Sample& sample) override {
        sample.report_table("../odd table", {{"=1+1", {1, 2}}, {"a,b", {elapsed_, -elapsed_}}});
        if (action_ == "claim") {
            sample.report("potential_energy", 42);
        }
    }

private:
    void strike(Step& step) const {
        if (action_ == "throw") {
            throw std::runtime_error("the gears have jammed");
        }
        if (action_ == "nan") {
            step.write(fields::velocity)[0].at({5, step.grid().local().low[1] + 3, 0}) = std::nan("");
        } else if (action_ == "kill") {
            std::raise(SIGKILL);
        } else if (action_ == "hold") {
            // It waits for the test to remove the file.
            std::ofstream("holding").close();
            while (std::filesystem::exists("holding")) {
                std::this_thread::sleep_for(std::chrono::milliseconds(5));
            }
        }
    }

    std::string action_;
    Index step_ = -1;
    double elapsed_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("saboteur", meniscus::Saboteur)
