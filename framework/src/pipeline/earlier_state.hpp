/// The last state of another run, as functions of position, for `initial.from`.
#pragma once

#include "level_sets/window.hpp"

#include <meniscus/ports.hpp>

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

    /// Nothing, if the run had no such field.
    [[nodiscard]] virtual std::optional<FieldKind> kind_of(const std::string& field) const = 0;
    /// Sets this rank's cells, keeping the field's integral and its range.
    virtual void fill(const std::string& name, ScalarField& field) const = 0;
    virtual void fill(const std::string& name, VectorField& field, bool centered) const = 0;
    /// Sets the bands of the run's droplets, which may be `united` in one level set. The level sets need their halos.
    virtual void fill(const std::string& name, BandField& field, bool united) = 0;
    /// A list of the checkpoint, with a value for each of the run's droplets. Empty if there is none.
    [[nodiscard]] virtual std::vector<double> by_droplet(const std::string& name) const = 0;
    /// The text of a stage's parameter, if it had one.
    [[nodiscard]] virtual std::optional<std::string> parameter(const std::string& stage,
                                                               const std::string& name) const = 0;

    /// Gives the first level sets the volumes that they had, which interpolation changes a little. All ranks call it.
    virtual void restore_volumes(LevelSets& level_sets, std::vector<std::string>& warnings) const = 0;
};

} // namespace meniscus
