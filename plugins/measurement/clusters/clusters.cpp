#include <meniscus/numerics/films.hpp>
#include <meniscus/plugin.hpp>

#include <map>
#include <numeric>

namespace meniscus {
namespace {

/// Disjoint sets of droplets, each named by its lowest member.
class Groups {
public:
    explicit Groups(int count) : parents_(count) { std::iota(parents_.begin(), parents_.end(), 0); }

    [[nodiscard]] int name(int member) {
        while (parents_[member] != member) {
            parents_[member] = parents_[parents_[member]];
            member = parents_[member];
        }
        return member;
    }

    void join(int a, int b) {
        const int first = name(a);
        const int second = name(b);
        parents_[std::max(first, second)] = std::min(first, second);
    }

private:
    std::vector<int> parents_;
};

/// Droplets with a small gap between them are neighbours, and a chain of neighbours is a cluster.
class Clusters final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("Each droplet's nearest gap, neighbours and cluster, and the sizes of the clusters.");
        d.parameter<double>("gap", 0.0, "The widest gap between neighbours; 0 stands for one cell.").at_least(0);
        d.reads(fields::level_set, Reach{2}).optional();
    }

    explicit Clusters(const Setup& setup) : gap_(setup.parameter<double>("gap")) {
        const double h = setup.grid().spacing();
        // The margin keeps round-off from deciding about droplets that were placed exactly this far apart.
        gap_ = (gap_ > 0 ? gap_ : h) + 1e-6 * h;
        setup.require_distance(gap_ + h);
    }

    void measure(Sample& sample) override {
        if (sample.problem().level_sets == 0) {
            return;
        }
        const LevelSets& level_sets = sample.read(fields::level_set);
        std::vector<double> nearest(level_sets.count(), level_sets.band());
        std::vector<double> neighbours(level_sets.count());
        Groups groups(level_sets.count());
        for (const auto& [pair, width] : numerics::gather_gaps(sample.grid(), level_sets)) {
            for (const int droplet : pair) {
                nearest[droplet] = std::min(nearest[droplet], width);
                neighbours[droplet] += width < gap_ ? 1 : 0;
            }
            if (width < gap_) {
                groups.join(pair[0], pair[1]);
            }
        }

        ByDroplet<double> held;
        for (const int droplet : level_sets.held()) {
            held[droplet] = 1;
        }
        const std::vector<double> left = level_sets.gather(held);
        std::vector<double> cluster(level_sets.count());
        for (int droplet = 0; droplet < level_sets.count(); ++droplet) {
            cluster[droplet] = left[droplet] > 0 ? groups.name(droplet) : -1;
        }
        report_sizes(sample, cluster, std::accumulate(neighbours.begin(), neighbours.end(), 0.0));
        sample.report_metric("widest_nearest_gap", std::ranges::max(nearest));
        sample.report_droplets("nearest_gap", std::move(nearest));
        sample.report_droplets("neighbours", std::move(neighbours));
        sample.report_droplets("cluster", std::move(cluster));
    }

private:
    static void report_sizes(const Sample& sample, const std::vector<double>& cluster, double all_neighbours) {
        std::vector<int> members(cluster.size());
        for (const double name : cluster) {
            if (name >= 0) {
                ++members[static_cast<std::size_t>(name)];
            }
        }
        std::map<int, int> histogram;
        for (const int size : members) {
            if (size > 0) {
                ++histogram[size];
            }
        }

        Column sizes{"size", {}};
        Column counts{"count", {}};
        double clusters = 0;
        double droplets = 0;
        for (const auto& [size, count] : histogram) {
            sizes.values.push_back(size);
            counts.values.push_back(count);
            clusters += count;
            droplets += size * count;
        }
        sample.report("clusters", clusters);
        sample.report("largest_cluster", sizes.values.empty() ? 0 : sizes.values.back());
        sample.report("mean_neighbours", all_neighbours / std::max(droplets, 1.0));
        sample.report_metric("mean_cluster_size", droplets / std::max(clusters, 1.0));
        sample.report_table("cluster_sizes", {std::move(sizes), std::move(counts)});
    }

    double gap_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("clusters", meniscus::Clusters)
