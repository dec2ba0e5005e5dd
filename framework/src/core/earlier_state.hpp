/// The last state of another run, as functions of position, for `initial.from`.
#pragma once

#include "level_sets/window.hpp"

#include <meniscus/level_sets.hpp>

namespace meniscus {

/// It knows the state around this rank's cells alone. Elsewhere every droplet seems far away.
class EarlierState {
public:
    virtual ~EarlierState() = default;

    [[nodiscard]] virtual double velocity(int axis, const Vector& position) const = 0;
    /// About the distance from a droplet, at the time of the velocity.
    [[nodiscard]] virtual double level(std::size_t droplet, const Vector& position) const = 0;
    /// The walls that a droplet was free to wet, and was not attached to.
    [[nodiscard]] virtual Ties walls_avoided(std::size_t droplet) const = 0;
    [[nodiscard]] virtual bool had_field(const std::string& name) const = 0;

    /// Gives the first level sets the volumes that they had, which interpolation changes a little. All ranks call it.
    virtual void restore_volumes(LevelSets& level_sets, std::vector<std::string>& warnings) const = 0;
};

} // namespace meniscus
