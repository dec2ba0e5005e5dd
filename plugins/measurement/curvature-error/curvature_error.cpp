#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// The error of the curvature on the faces that an interface crosses, relative to a known uniform value.
class CurvatureError final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("The relative error of the curvature of a circle or sphere.");
        d.parameter<double>("radius", "The radius of the droplets.").above(0);
        d.reads(fields::curvature);
    }

    explicit CurvatureError(const Setup& setup)
        : exact_((setup.grid().dimension() - 1) / setup.parameter<double>("radius")) {}

    void measure(Sample& sample) override {
        double worst = 0;
        double squares = 0;
        double count = 0;
        for (const InterfaceFace& face : sample.read(fields::curvature)) {
            if ((face.phi_low < 0) != (face.phi_high < 0)) {
                const double error = face.curvature / exact_ - 1;
                worst = std::max(worst, std::abs(error));
                squares += error * error;
                ++count;
            }
        }
        const Ranks& ranks = sample.grid().ranks();
        sample.report("curvature_error", ranks.max(worst));
        squares = ranks.sum(squares);
        sample.report("curvature_rms_error", std::sqrt(squares / std::max(ranks.sum(count), 1.0)));
    }

private:
    double exact_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("curvature-error", meniscus::CurvatureError)
