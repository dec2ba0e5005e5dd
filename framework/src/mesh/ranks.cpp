#include "mesh/mpi.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>

namespace meniscus {
namespace {

/// MPI takes a good part of a second to start, which a run on one process need not spend.
bool launched_as_job() {
    constexpr std::array names{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE"};
    return std::ranges::any_of(names, [](const char* name) { return std::getenv(name) != nullptr; });
}

bool mpi_started() {
    int started = 0;
    MPI_Initialized(&started);
    return started != 0;
}

void start_mpi() {
    if (mpi_started()) {
        return;
    }
    if (!launched_as_job()) {
        // A lone process spawns no others, so Open MPI needs no daemon for it.
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    }
    // Meniscus uses no shared file pointers, but Open MPI readies one at each open. These two ways of doing so abort on
    // a path of about 220 characters, or name a file in /tmp that clashes between users. It needs the third.
    setenv("OMPI_MCA_sharedfp", "^lockedfile,sm", 0);
    MPI_Init(nullptr, nullptr);
    std::atexit([] {
        int ended = 0;
        MPI_Finalized(&ended);
        if (ended == 0) {
            MPI_Finalize();
        }
    });
}

void reduce(const Ranks& ranks, std::span<double> values, MPI_Op operation) {
    if (ranks.count() > 1 && !values.empty()) {
        MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                      MPI_COMM_WORLD);
    }
}

double reduced(const Ranks& ranks, double value, MPI_Op operation) {
    reduce(ranks, {&value, 1}, operation);
    return value;
}

} // namespace

Ranks Ranks::world() {
    Ranks ranks;
    if (launched_as_job() || mpi_started()) {
        start_mpi();
        MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &ranks.count_);
    }
    return ranks;
}

int Ranks::communicator() const {
    start_mpi();
    return MPI_Comm_c2f(count_ > 1 ? MPI_COMM_WORLD : MPI_COMM_SELF);
}

double Ranks::sum(double value) const {
    return reduced(*this, value, MPI_SUM);
}
double Ranks::max(double value) const {
    return reduced(*this, value, MPI_MAX);
}
double Ranks::min(double value) const {
    return reduced(*this, value, MPI_MIN);
}
bool Ranks::any(bool value) const {
    return max(value ? 1.0 : 0.0) > 0;
}
void Ranks::sum(std::span<double> values) const {
    reduce(*this, values, MPI_SUM);
}
void Ranks::max(std::span<double> values) const {
    reduce(*this, values, MPI_MAX);
}
void Ranks::min(std::span<double> values) const {
    reduce(*this, values, MPI_MIN);
}

std::vector<double> Ranks::join(std::span<const double> values) const {
    if (count_ == 1) {
        return {values.begin(), values.end()};
    }
    const auto mine = static_cast<int>(values.size());
    std::vector<int> sizes(static_cast<std::size_t>(count_));
    MPI_Allgather(&mine, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<int> starts(sizes.size());
    std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
    std::vector<double> all(static_cast<std::size_t>(starts.back() + sizes.back()));
    MPI_Allgatherv(values.data(), mine, MPI_DOUBLE, all.data(), sizes.data(), starts.data(), MPI_DOUBLE,
                   MPI_COMM_WORLD);
    return all;
}

// No rank leaves the count before all have entered it, so the messages of two calls cannot mix.
std::vector<double> deliver_unannounced(const Ranks& ranks, const std::map<int, std::vector<double>>& by_rank) {
    std::vector<double> received;
    if (ranks.count() == 1) {
        return received;
    }
    MPI_Comm communicator = communicator_of(ranks);
    std::vector<int> sends(static_cast<std::size_t>(ranks.count()), 0);
    for (const auto& [rank, values] : by_rank) {
        sends[rank] = 1;
    }
    int expected = 0;
    MPI_Reduce_scatter_block(sends.data(), &expected, 1, MPI_INT, MPI_SUM, communicator);

    std::vector<MPI_Request> requests;
    requests.reserve(by_rank.size());
    for (const auto& [rank, values] : by_rank) {
        MPI_Isend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, rank, tags::unannounced, communicator,
                  &requests.emplace_back());
    }
    for (; expected > 0; --expected) {
        MPI_Status status;
        MPI_Probe(MPI_ANY_SOURCE, tags::unannounced, communicator, &status);
        int size = 0;
        MPI_Get_count(&status, MPI_DOUBLE, &size);
        received.resize(received.size() + static_cast<std::size_t>(size));
        MPI_Recv(&*(received.end() - size), size, MPI_DOUBLE, status.MPI_SOURCE, tags::unannounced, communicator,
                 MPI_STATUS_IGNORE);
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return received;
}

template <class Values>
void deliver(const Ranks& ranks, std::vector<BasicPost<Values>>& posts) {
    if (posts.empty()) {
        return;
    }
    MPI_Comm communicator = communicator_of(ranks);
    std::vector<MPI_Request> requests;
    requests.reserve(2 * posts.size());
    for (auto& post : posts) {
        if (!post.incoming.empty()) {
            MPI_Irecv(post.incoming.data(), static_cast<int>(post.incoming.size()), MPI_DOUBLE, post.rank,
                      post.receive_tag, communicator, &requests.emplace_back());
        }
    }
    for (const auto& post : posts) {
        if (!post.outgoing.empty()) {
            MPI_Isend(post.outgoing.data(), static_cast<int>(post.outgoing.size()), MPI_DOUBLE, post.rank,
                      post.send_tag, communicator, &requests.emplace_back());
        }
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

template void deliver(const Ranks&, std::vector<Post>&);
template void deliver(const Ranks&, std::vector<PostInPlace>&);

void Ranks::broadcast(std::string& text, int from) const {
    if (count_ > 1) {
        auto size = static_cast<int>(text.size());
        MPI_Bcast(&size, 1, MPI_INT, from, MPI_COMM_WORLD);
        text.resize(static_cast<std::size_t>(size));
        MPI_Bcast(text.data(), size, MPI_CHAR, from, MPI_COMM_WORLD);
    }
}

void Ranks::swap(std::span<Swap> swaps) const {
    std::vector<PostInPlace> posts;
    for (Swap& one : swaps) {
        posts.push_back({one.rank, tags::swaps, tags::swaps, one.outgoing, one.incoming});
    }
    deliver(*this, posts);
}

} // namespace meniscus
