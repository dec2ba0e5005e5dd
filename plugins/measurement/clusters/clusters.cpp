#include <meniscus/connected_components.hpp>
#include <meniscus/numerics/films.hpp>
#include <meniscus/plugin.hpp>

#include <map>
#include <numeric>

namespace meniscus {
namespace {

/// Droplets with a small gap between them are neighbours, and a chain of neighbours is a cluster.
class Clusters final : public Stage {
public:
    static void describe(Description& d) {
        d.role("measurement").outside_steps();
        d.summary("Each droplet's nearest gap, neighbours and cluster, and the sizes of the clusters.");
        d.parameter<double>("gap", 0.0, "The widest gap between neighbours; 0 stands for one cell.").at_least(0);
        d.reads(fields::level_set, Reach{2}).optional();
        d.follows_droplets().knows_devices();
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
        const std::span<const int> listed = level_sets.listed();
        std::vector<double> nearest(listed.size(), level_sets.band());
        std::vector<double> neighbours(listed.size());
        DisjointSets chains(listed.size());
        for (const auto& [pair, width] : numerics::gather_gaps(sample.grid(), level_sets)) {
            const std::array rows{level_sets.row_of(pair[0]), level_sets.row_of(pair[1])};
            for (const std::size_t row : rows) {
                nearest[row] = std::min(nearest[row], width);
                neighbours[row] += width < gap_ ? 1 : 0;
            }
            if (width < gap_) {
                chains.join(rows[0], rows[1]);
            }
        }

        ByDroplet<double> held;
        for (const int droplet : level_sets.held()) {
            held[droplet] = 1;
        }
        const std::vector<double> left = level_sets.gather_rows(held);
        std::vector<double> cluster(listed.size());
        for (const std::vector<int>& rows : chains.groups()) {
            for (const int row : rows) {
                cluster[row] = left[row] > 0 ? listed[rows.front()] : -1;
            }
        }
        report_sizes(sample, cluster, std::accumulate(neighbours.begin(), neighbours.end(), 0.0));
        sample.report_metric("widest_nearest_gap", nearest.empty() ? 0 : std::ranges::max(nearest));
        sample.report_droplets("nearest_gap", std::move(nearest));
        sample.report_droplets("neighbours", std::move(neighbours));
        sample.report_droplets("cluster", std::move(cluster));
    }

private:
    static void report_sizes(const Sample& sample, const std::vector<double>& cluster, double all_neighbours) {
        std::map<double, int> members;
        for (const double name : cluster) {
            if (name >= 0) {
                ++members[name];
            }
        }
        std::map<int, int> histogram;
        for (const auto& [name, size] : members) {
            ++histogram[size];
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
