/// The run that `initial.from` names. The core reads no checkpoint itself, so the command supplies this.
#pragma once

#include <meniscus/grid.hpp>

#include <filesystem>
#include <functional>
#include <memory>

namespace meniscus {

class EarlierState;

struct EarlierRun {
    double time = 0;
    /// Tells one state from another, wherever its files lie.
    std::string stamp;
    /// The corners of a box around each droplet, whose middle lies in the domain.
    std::vector<std::array<Vector, 2>> droplets;
    /// Reads what this rank needs, for level sets with a band of this width. All ranks call it.
    std::function<std::unique_ptr<EarlierState>(const Grid&, double band)> load;
};

/// Throws InputError if a folder or checkpoint holds no state from which the problem can start.
using RunFinder = std::function<EarlierRun(const std::filesystem::path&, const Problem&)>;

} // namespace meniscus
