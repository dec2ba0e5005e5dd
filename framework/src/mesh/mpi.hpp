/// What the core's own messages share.
#pragma once

#include <meniscus/ranks.hpp>

#include <mpi.h>

#include <map>
#include <vector>

namespace meniscus {

[[nodiscard]] inline MPI_Comm communicator_of(const Ranks& ranks) {
    return MPI_Comm_f2c(ranks.communicator());
}

/// The halos of fields take 0 and 1, for the two ends of an axis.
namespace tags {
inline constexpr int patch_halos = 2;
inline constexpr int droplet_values = 3;
inline constexpr int unannounced = 4;
inline constexpr int swaps = 5;
} // namespace tags

/// One message to a rank, and one from it. Either may be empty.
template <class Values>
struct BasicPost {
    int rank = 0;
    int send_tag = 0;
    int receive_tag = 0;
    Values outgoing;
    Values incoming;
};
using Post = BasicPost<std::vector<double>>;
/// For values that need no packing.
using PostInPlace = BasicPost<std::span<double>>;

/// Sends and receives all posts at once. Each `incoming` must have the size of the message that it expects.
template <class Values>
void deliver(const Ranks& ranks, std::vector<BasicPost<Values>>& posts);

/// Sends values, none of them empty, to ranks that do not expect them. All ranks call it, and each gets what was sent
/// to it, joined in any order.
[[nodiscard]] std::vector<double> deliver_unannounced(const Ranks& ranks,
                                                      const std::map<int, std::vector<double>>& by_rank);

} // namespace meniscus
