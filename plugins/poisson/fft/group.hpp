/// Some of the ranks, with a communicator of their own.
#pragma once

#include <meniscus/ranks.hpp>

#include <mpi.h>

namespace meniscus::fft {

/// The ranks that give the same colour, in their order. A group of one needs no MPI.
class Group {
public:
    Group(const Ranks& ranks, int colour) {
        if (ranks.count() > 1) {
            MPI_Comm_split(MPI_Comm_f2c(ranks.communicator()), colour, ranks.rank(), &communicator_);
            MPI_Comm_rank(communicator_, &rank_);
            MPI_Comm_size(communicator_, &count_);
        }
    }
    Group(const Group&) = delete;
    Group& operator=(const Group&) = delete;
    ~Group() {
        if (communicator_ != MPI_COMM_NULL) {
            MPI_Comm_free(&communicator_);
        }
    }

    [[nodiscard]] int rank() const { return rank_; }
    [[nodiscard]] int count() const { return count_; }
    [[nodiscard]] MPI_Comm communicator() const { return communicator_; }

private:
    MPI_Comm communicator_ = MPI_COMM_NULL;
    int rank_ = 0;
    int count_ = 1;
};

} // namespace meniscus::fft
