/// The processes that share a run.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace meniscus {

/// Reductions over all ranks. Every rank must make the same calls in the same order, and gets the same result.
class Ranks {
public:
    /// This process alone. It needs no MPI.
    Ranks() = default;

    /// All processes of the job. Starts MPI if nobody has, and then ends it when the program exits.
    [[nodiscard]] static Ranks world();

    [[nodiscard]] int rank() const { return rank_; }
    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] bool is_root() const { return rank_ == 0; }

    [[nodiscard]] double sum(double value) const;
    [[nodiscard]] double max(double value) const;
    [[nodiscard]] double min(double value) const;
    [[nodiscard]] bool any(bool value) const;

    /// The same for each entry of an array, in place and in one message.
    void sum(std::span<double> values) const;
    void max(std::span<double> values) const;
    void min(std::span<double> values) const;

    /// The values of all ranks, one rank's after another's. Its cost grows with the ranks, so keep it out of steps.
    [[nodiscard]] std::vector<double> join(std::span<const double> values) const;

    /// Gives every rank the text of the rank `from`.
    void broadcast(std::string& text, int from = 0) const;

    /// What this rank and another send each other. `incoming` has the size that is expected.
    struct Swap {
        int rank = 0;
        std::vector<double> outgoing;
        std::span<double> incoming;
    };
    /// Only the ranks that swap values call it.
    void swap(std::span<Swap> swaps) const;

    /// For a plugin that calls MPI itself: `MPI_Comm_f2c(ranks.communicator())`. Starts MPI if nobody has.
    /// The core's messages use it too, so send anything but collectives on a duplicate.
    [[nodiscard]] int communicator() const;

private:
    int rank_ = 0;
    int count_ = 1;
};

} // namespace meniscus
