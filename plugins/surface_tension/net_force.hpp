/// The forces on a closed interface sum to zero, but those from a discrete curvature do not, and what is left propels
/// the droplet. It is removed along each axis by a change in the curvature that is linear in x:
///
///     kappa <- kappa - A x,       A = sum of kappa dH / sum of x dH,   over the droplet's faces.
///
/// That is a uniform force on the droplet's volume, so it stirs nothing. A droplet that spans a period has no x, and
/// there each face gives up a share in proportion to |dH|.
#pragma once

#include "face_cells.hpp"
#include "outflow.hpp"

#include <meniscus/loops.hpp>

#include <cmath>

namespace meniscus::tension {

class NetForce {
public:
    enum class Rule {
        kept,
        removed,
        /// By |dH| alone, for `methods/paper`. The shares have a tangential part, which propels a little.
        shared
    };

    static void describe(Description& d) {
        d.choice("net_force", {"removed", "removed-if-several", "kept"},
                 "What becomes of the net force that the curvature's error leaves on a droplet. The second removes it "
                 "only where there are several level sets, and in equal shares from the faces.");
    }

    [[nodiscard]] static Rule rule_of(const Setup& setup) {
        const auto& choice = setup.parameter<std::string>("net_force");
        if (choice == "removed-if-several") {
            return setup.problem().level_sets > 1 ? Rule::shared : Rule::kept;
        }
        return choice == "removed" ? Rule::removed : Rule::kept;
    }

    /// `difference(face)` is dH across one of the `faces`. `films` hold further terms kappa dH, and `tangential` this
    /// rank's sums of other jumps over sigma. All ranks call it.
    template <class Difference>
    NetForce(const Step& step, Rule rule, const OutflowBuffer& outflow, const InterfaceField& faces,
             Difference difference, const InterfaceField& films = {}, const ByDroplet<Vector>& tangential = {})
        : grid_(step.grid()), level_sets_(step.read(fields::level_set)), rule_(rule), cells_(grid_.layout()) {
        if (rule == Rule::kept) {
            return;
        }
        for (const InterfaceFace& face : faces) {
            const double dH = difference(face);
            Sums& sums = of(face);
            if (solids_of(grid_) != nullptr && dH != 0) {
                add_support(face, sums);
            }
            sums.force[face.axis] += face.curvature * dH;
            sums.weight[face.axis] +=
                frame_.is_linear[face.axis] ? place(cells_(face.face), face.axis, face.axis) * dH : std::abs(dH);
        }
        for (const InterfaceFace& face : films) {
            of(face).force[face.axis] += face.curvature;
        }
        finish(outflow, tangential);
    }

    /// Adds the jumps -sigma kappa dH of the same faces, each less its share of the net force.
    template <class Difference>
    void add_jumps(const InterfaceField& faces, Difference difference, double sigma, JumpField& jumps) {
        loops::compact(faces, jumps.lists(), [&](const InterfaceFace& face, auto emit) {
            if (const double dH = difference(face); dH != 0) {
                emit({face.face, -sigma * balanced(face, dH)}, face.axis);
            }
        });
    }

private:
    /// kappa dH on a face, less its share of the net force.
    [[nodiscard]] double balanced(const InterfaceFace& face, double dH) {
        const Vector& A = of(face).force;
        const Cell& cell = cells_(face.face);
        double kappa = face.curvature;
        for (int axis = 0; axis < 3; ++axis) {
            kappa -= frame_.is_linear[axis] ? A[axis] * place(cell, face.axis, axis) : 0;
        }
        return kappa * dH - (frame_.is_linear[face.axis] ? 0 : A[face.axis] * std::abs(dH));
    }

    struct Sums {
        Vector force;
        Vector weight;
        /// Above zero along the axes on which a solid may bear a true force.
        Vector support;
    };

    /// Of the droplet whose faces are being read.
    struct Frame {
        std::array<bool, 3> is_linear{};
        /// In the box, and in cells: the middle of its bounds, and the period or else infinity.
        Vector middle{};
        Vector period{};
    };

    /// x of a face along an axis, in cells from the droplet's middle.
    [[nodiscard]] double place(const Cell& cell, int face_axis, int axis) const {
        const double x = cell[axis] + (axis == face_axis ? 1 : 0.5) - frame_.middle[axis];
        const double period = frame_.period[axis];
        return x > 0.5 * period ? x - period : x < -0.5 * period ? x + period : x;
    }

    /// The faces of one droplet stand together, so few need a search.
    Sums& of(const InterfaceFace& face) {
        if (current_ == nullptr || face.droplet != droplet_) {
            turn_to(face.droplet);
        }
        return *current_;
    }

    void turn_to(int droplet);
    void add_support(const InterfaceFace& face, Sums& sums) const;
    /// Completes the sums, and leaves A in each `force`.
    void finish(const OutflowBuffer& outflow, const ByDroplet<Vector>& tangential);

    const Grid& grid_;
    const LevelSets& level_sets_;
    Rule rule_;
    FaceCells cells_;
    ByDroplet<Sums> sums_;
    int droplet_ = 0;
    Sums* current_ = nullptr;
    Frame frame_;
};

} // namespace meniscus::tension
