/// A stage as an outsider would write it: it adds and removes droplets, and keeps values for them.
#include <meniscus/droplet_changes.hpp>
#include <meniscus/numerics/geometry.hpp>
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

class Ball final : public Shape {
public:
    Ball(const Vector& center, double radius) : center_(center), radius_(radius) {}

    [[nodiscard]] double level(const Vector& x) const override {
        return length({x[0] - center_[0], x[1] - center_[1], x[2] - center_[2]}) - radius_;
    }
    [[nodiscard]] std::array<Vector, 2> corners() const override {
        const auto [x, y, z] = center_;
        return {{{x - radius_, y - radius_, z - radius_}, {x + radius_, y + radius_, z + radius_}}};
    }

private:
    Vector center_;
    double radius_;
};

class Spawner final : public Stage {
public:
    static void describe(Description& d) {
        d.role("spawning").summary("In each step, replaces the oldest droplet by a new one.").changes_droplets();
        d.parameter("radius", 0.0, "Of the new droplets; 0 for none.");
        d.choice("keeps", {"with-rules", "without-rules"}, "Whether it says what becomes of its values.");
        d.updates(fields::level_set, precedence::breakup + 1, Reach{1});
    }

    explicit Spawner(const Setup& setup) : radius_(setup.parameter<double>("radius")) {
        for (std::size_t n = 0; n < values_.size(); ++n) {
            if (setup.parameter<std::string>("keeps") == "with-rules") {
                setup.keep(names.at(n), values_.at(n), static_cast<Inheritance>(n));
            } else {
                setup.keep(names.at(n), values_.at(n));
            }
        }
    }

    void start(Step& step) override {
        LevelSets& level_sets = step.write(fields::level_set);
        note_volumes(level_sets, numerics::volumes(step.grid(), level_sets));
        for (ByDroplet<double>& values : values_) {
            for (const int droplet : level_sets.held()) {
                values[droplet] = 10.0 * (droplet + 1);
            }
        }
    }

    void advance(Step& step) override {
        LevelSets& level_sets = step.write(fields::level_set);
        if (radius_ > 0) {
            remove_droplets(level_sets, std::array{level_sets.listed().front()});
            const double place = 4 * radius_ * static_cast<double>(step.number() % 3);
            add_droplet(level_sets, Ball({place, place, 0}, radius_), 3.14159 * radius_ * radius_);
        }
    }

    // One column goes by number, as those of release 1.0.0 do, and the others by row.
    void measure(Sample& sample) override {
        const LevelSets& level_sets = sample.read(fields::level_set);
        for (std::size_t n = 0; n < values_.size(); ++n) {
            sample.report_droplets(names.at(n),
                                   n == 0 ? level_sets.gather(values_.at(n)) : level_sets.gather_rows(values_.at(n)));
        }
    }

private:
    static constexpr std::array names{"copied", "averaged", "summed", "bulk"};

    double radius_;
    std::array<ByDroplet<double>, 4> values_;
};

} // namespace

MENISCUS_PLUGIN("spawner", Spawner)
