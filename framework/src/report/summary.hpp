/// A run's summary.json, read back.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace meniscus::report {

/// Whatever the file lacks keeps its default here.
struct Summary {
    struct Stage {
        std::string id;
        std::string plugin;
        double seconds = 0;
    };
    struct Edge {
        std::string from;
        std::string to;
        std::string reason;
    };
    using Numbers = std::vector<std::pair<std::string, double>>;

    std::string name;
    std::string status = "unfinished";
    std::string error;
    /// What set the last time step.
    std::string limit;
    /// The count along each axis.
    std::vector<double> cells;
    /// The other numbers at the top of the file: `steps`, `time`, `step_seconds` and so on.
    Numbers totals;
    Numbers metrics;
    std::vector<std::string> warnings;
    std::vector<std::pair<std::string, std::string>> versions;
    std::vector<Stage> stages;
    std::vector<Edge> edges;

    /// NaN if there is no such total.
    [[nodiscard]] double total(std::string_view key) const;
};

[[nodiscard]] Summary read_summary(const std::filesystem::path& folder);

} // namespace meniscus::report
