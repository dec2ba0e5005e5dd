#include "level_sets/arena.hpp"

#include <doctest/doctest.h>

#include <random>

using namespace meniscus;

TEST_CASE("fields in an arena keep their values while it grows and others come and go") {
    std::mt19937 random(7); // NOLINT(cert-msc*)
    Arena arena;
    std::array<ScalarField, 12> fields;
    std::vector<ScalarField*> all;
    std::ranges::transform(fields, std::back_inserter(all), [](ScalarField& field) { return &field; });
    const auto is_intact = [](ScalarField& field, double value) {
        return std::ranges::all_of(field.storage(), [value](double own) { return own == value; });
    };
    for (int turn = 0; turn < 60; ++turn) {
        const std::size_t n = random() % fields.size();
        const int width = 1 + static_cast<int>(random() % (10 + turn));
        const Layout layout({{}, {width, width, width}}, 3, 3);
        CHECK((fields[n].data() == nullptr || is_intact(fields[n], 1.0 + n)));
        arena.release(fields[n]);
        arena.reserve(ScalarField::size_of(layout), all);
        fields[n] = arena.allocate(layout, 1.0 + n);
    }
    for (std::size_t n = 0; n < fields.size(); ++n) {
        ScalarField copy = arena.move_out(fields[n]);
        CHECK(is_intact(copy, 1.0 + n));
    }
    CHECK(arena.values().empty());
}
