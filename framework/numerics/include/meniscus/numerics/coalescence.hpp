/// All of a coalescence plugin but its rule.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// Two droplets whose gap is under the parameter `gap`.
struct Contact {
    /// The lower number first.
    Pair droplets;
    double gap;
    /// The time for which the gap has stayed so.
    double duration;
    /// Of the spheres with their volumes, mirror images included.
    std::array<double, 2> diameters;
};

/// Follows the contacts, asks the rule about each in every step, and joins the droplets across their film. Pieces that
/// have just parted are in no contact until their gap has once opened a cell wider than `gap`.
class Coalescence : public Stage {
public:
    /// Declares the role, the port and `gap`. A plugin's own `describe` calls it.
    static void describe(Description& d);

    explicit Coalescence(const Setup& setup);

    void start(Step& step) final;
    void advance(Step& step) final;
    void on_event(const Event& event) final;

private:
    /// Every rank that holds both droplets asks, and all must get the same answer.
    [[nodiscard]] virtual bool merges(const Step& step, const Contact& contact) const = 0;

    struct News;

    [[nodiscard]] std::vector<News> watch_films(const Step& step, const LevelSets& level_sets);
    void merge(Step& step, std::vector<News> due) const;
    /// When each contact began. It is the same on all ranks, which tell each other only of changes.
    [[nodiscard]] std::map<Pair, double>& beginnings();
    void store();

    double gap_;
    double h_;
    std::optional<std::map<Pair, double>> beginnings_;
    /// The same for checkpoints, three numbers to a contact.
    std::vector<double> stored_;
};

} // namespace meniscus::numerics
