/// summary.json: how a run stands.
#pragma once

#include "core/simulation.hpp"

namespace meniscus {

namespace status {
/// A run that is killed outright leaves this one.
inline constexpr std::string_view running = "running";
inline constexpr std::string_view finished = "finished";
inline constexpr std::string_view interrupted = "interrupted";
inline constexpr std::string_view failed = "failed";
} // namespace status

/// What the file holds beyond the facts that a Simulation knows.
struct Summary {
    std::string status;
    /// The message of a run that has failed.
    std::string error;
    Index steps = 0;
    double time = 0;
    /// Of all the sittings that led here.
    double wall_seconds = 0;
    double peak_memory_bytes = 0;
    std::vector<Measurements::Value> metrics;
    std::vector<std::string> warnings;

    /// It makes no call to other ranks, so a rank that has failed alone can use it.
    [[nodiscard]] std::string json(const Simulation& simulation, bool indented = true) const;

    /// A text that is no summary gives an empty status.
    [[nodiscard]] static Summary parse(const std::string& json);
};

} // namespace meniscus
