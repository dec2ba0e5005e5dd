/// What the core's own messages share.
#pragma once

#include <meniscus/ranks.hpp>

#include <mpi.h>

#include <vector>

namespace meniscus {

[[nodiscard]] inline MPI_Comm communicator_of(const Ranks& ranks) {
    return MPI_Comm_f2c(ranks.communicator());
}

/// One message to a rank, and one from it. Either may be empty.
struct Post {
    int rank = 0;
    int send_tag = 0;
    int receive_tag = 0;
    std::vector<double> outgoing;
    std::vector<double> incoming;
};

/// Sends and receives all posts at once. Each `incoming` must have the size of the message that it expects.
void deliver(const Ranks& ranks, std::span<Post> posts);

} // namespace meniscus
