/// The exchange that gives a rank whole lines along the last axis but one, when that axis is split.
#pragma once

#include "group.hpp"

#include <meniscus/field.hpp>
#include <meniscus/grid.hpp>

namespace meniscus::fft {

/// The cells that the rank at `place` has once it holds whole lines along the last axis but one. The ranks along that
/// axis share out x instead in 3D, and their rows in 2D, so some may get nothing.
[[nodiscard]] Box transposed_box(const Grid& grid, const Cell& place);

/// Moves a field to the boxes of `transposed_box` and back. Only ranks with the same place along the last axis talk.
class Transpose {
public:
    explicit Transpose(const Grid& grid);

    /// The copy that `gather` fills and `scatter` returns.
    [[nodiscard]] ScalarField& transposed() { return transposed_; }

    void gather(const ScalarField& field);
    void scatter(ScalarField& field);

private:
    /// What a field shares with each rank of the group.
    class Pieces {
    public:
        Pieces() = default;
        Pieces(const Pieces&) = delete;
        Pieces& operator=(const Pieces&) = delete;
        ~Pieces();

        void add(const Layout& layout, const Box& theirs);
        [[nodiscard]] const MPI_Datatype* types() const { return types_.data(); }

    private:
        std::vector<MPI_Datatype> types_;
    };

    void move(const ScalarField& from, const Pieces& sent, ScalarField& to, const Pieces& received) const;

    Group group_;
    ScalarField transposed_;
    Pieces of_field_;
    Pieces of_transposed_;
};

} // namespace meniscus::fft
