/// The state of a run in a form that does not depend on the ranks: what a checkpoint stores.
#pragma once

#include <meniscus/field.hpp>

#include <functional>
#include <span>
#include <string>

namespace meniscus {

/// The cell that the first three of some stored numbers name.
[[nodiscard]] inline Cell cell_in(std::span<const double> numbers) {
    return {static_cast<int>(numbers[0]), static_cast<int>(numbers[1]), static_cast<int>(numbers[2])};
}

/// Takes a run's state, piece by piece. All ranks make the same calls in the same order. Names may hold slashes.
class StateWriter {
public:
    virtual ~StateWriter() = default;

    /// Numbers that are the same on all ranks.
    virtual void numbers(const std::string& name, std::span<const double> values) = 0;

    /// A field over `whole`, of which this rank has `mine`. Both may reach into the ghost cells beyond the boundaries,
    /// and so begin at a negative cell.
    virtual void field(const std::string& name, const ScalarField& field, const Box& whole, const Box& mine) = 0;

    /// A list of records of `width` numbers, each about cells of the rank that gives it. They are joined in the order
    /// of the ranks.
    virtual void records(const std::string& name, int width, std::span<const double> mine) = 0;
};

/// Gives back what a StateWriter took, on any number of ranks. It throws RunError if a piece cannot be read.
class StateReader {
public:
    virtual ~StateReader() = default;

    [[nodiscard]] virtual bool has(const std::string& name) = 0;
    [[nodiscard]] virtual std::vector<double> numbers(const std::string& name) = 0;

    /// Fills those cells of `mine` that were stored.
    virtual void field(const std::string& name, ScalarField& field, const Box& mine) = 0;

    /// Shows `take` every record that may be about cells of this rank, in the stored order. It holds only a few in
    /// memory at a time.
    virtual void records(const std::string& name, const std::function<void(std::span<const double>)>& take) = 0;
};

} // namespace meniscus
