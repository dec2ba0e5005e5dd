#include <meniscus/connected_components.hpp>

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("disjoint sets are numbered by their first members") {
    DisjointSets sets(6);
    sets.join(5, 1);
    sets.join(4, 0);
    sets.join(3, 5);
    CHECK(sets.labels() == std::vector{0, 1, 2, 1, 0, 1});
    CHECK(sets.groups().size() == 3);
}

TEST_CASE("the components of a graph do not depend on which rank has which edge") {
    // Edges from n to n + 3 leave the residues modulo 3.
    const Ranks ranks = Ranks::world();
    std::vector<ConnectedComponents::Edge> edges{{{{1, 0}, {1, 0}}}};
    for (int n = 40 - ranks.rank(); n >= 0; n -= ranks.count()) {
        edges.push_back({{{0, n + 3}, {0, n}}});
    }
    const ConnectedComponents components(ranks, edges);
    CHECK(components.count() == 4);
    CHECK(components.of({1, 0}) == 3);
    for (int n = 0; n <= 43; ++n) {
        CHECK(components.of({0, n}) == n % 3);
    }
}
