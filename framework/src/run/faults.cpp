#include "run/faults.hpp"

#include <meniscus/error.hpp>

#include <mpi.h>

#include <cstdio>
#include <thread>
#include <vector>

namespace meniscus {
namespace {

using namespace std::chrono_literals;

/// Whether a request completes within a time. The time is counted in naps, so it stands still with a suspended job.
bool completes(MPI_Request& request, std::chrono::milliseconds patience) {
    constexpr auto nap = 2ms;
    int done = 0;
    for (; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0 && patience > 0ms;
         patience -= nap) {
        std::this_thread::sleep_for(nap);
    }
    return done != 0;
}

bool all_arrive(MPI_Comm communicator) {
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(communicator, &barrier);
    return completes(barrier, 3s);
}

/// Each failed rank sends a note to those above it, so the one that gets none is the lowest.
bool is_lowest_to_fail(MPI_Comm communicator, const Ranks& ranks) {
    std::vector<MPI_Request> notes(static_cast<std::size_t>(ranks.count()), MPI_REQUEST_NULL);
    for (int rank = ranks.rank() + 1; rank < ranks.count(); ++rank) {
        MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, communicator, &notes[rank]);
    }
    MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, communicator, &notes[ranks.rank()]);
    return !completes(notes[ranks.rank()], 1s);
}

void speak(const Fault& fault, const std::function<void()>& last_deed) {
    std::fflush(stdout);
    std::fputs((fault.message + '\n').c_str(), stderr);
    try {
        if (last_deed) {
            last_deed();
        }
    } catch (const std::exception&) {
        // The first fault is the one to tell, and is likely the cause of this one: a full disk, say.
        return;
    }
}

} // namespace

Fault Fault::current() {
    try {
        throw;
    } catch (const InputError& error) {
        return {error.what(), exit_status::bad_input};
    } catch (const std::bad_alloc&) {
        return {"The run is out of memory."};
    } catch (const std::exception& error) {
        return {error.what()};
    } catch (...) {
        return {"A plugin has thrown something that is no std::exception."};
    }
}

Faults::Faults(const Ranks& ranks) : ranks_(ranks) {
    if (ranks_.count() > 1) {
        MPI_Comm copy = MPI_COMM_NULL;
        MPI_Comm_dup(MPI_Comm_f2c(ranks_.communicator()), &copy);
        communicator_ = MPI_Comm_c2f(copy);
    }
}

Faults::~Faults() {
    if (ranks_.count() > 1) {
        MPI_Comm copy = MPI_Comm_f2c(communicator_);
        MPI_Comm_free(&copy);
    }
}

int Faults::settle(const Fault& fault, const std::function<void()>& last_deed) const {
    if (ranks_.count() == 1) {
        speak(fault, last_deed);
        return fault.status;
    }
    MPI_Comm communicator = MPI_Comm_f2c(communicator_);
    int status = fault.status;
    if (all_arrive(communicator)) {
        if (ranks_.is_root()) {
            speak(fault, last_deed);
        }
        // No rank may exit before the first has spoken, since the launcher then kills the rest.
        MPI_Bcast(&status, 1, MPI_INT, 0, communicator);
        return status;
    }
    if (is_lowest_to_fail(communicator, ranks_)) {
        speak(fault, last_deed);
    } else {
        std::this_thread::sleep_for(60s);
    }
    MPI_Abort(MPI_COMM_WORLD, status);
    return status;
}

} // namespace meniscus
