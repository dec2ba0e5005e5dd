#include "storage/together.hpp"

#include <meniscus/error.hpp>

#include <mpi.h>

namespace meniscus::storage {

void together(const Ranks& ranks, const std::function<void()>& work) {
    std::string message;
    bool bad_input = false;
    int failed = ranks.count();
    try {
        work();
    } catch (const std::exception& error) {
        message = error.what();
        bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
        failed = ranks.rank();
    }
    failed = static_cast<int>(ranks.min(failed));
    if (failed == ranks.count()) {
        return;
    }
    broadcast(ranks, message, failed);
    if (ranks.max(bad_input && failed == ranks.rank() ? 1 : 0) > 0) {
        throw InputError(message);
    }
    throw RunError(message);
}

void on_root(const Ranks& ranks, const std::function<void()>& work) {
    together(ranks, [&] {
        if (ranks.is_root()) {
            work();
        }
    });
}

void broadcast(const Ranks& ranks, std::string& text, int from) {
    if (ranks.count() == 1) {
        return;
    }
    MPI_Comm communicator = MPI_Comm_f2c(ranks.communicator());
    int size = static_cast<int>(text.size());
    MPI_Bcast(&size, 1, MPI_INT, from, communicator);
    text.resize(static_cast<std::size_t>(size));
    MPI_Bcast(text.data(), size, MPI_CHAR, from, communicator);
}

} // namespace meniscus::storage
