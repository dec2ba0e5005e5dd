#include "storage/together.hpp"

#include <meniscus/error.hpp>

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
    ranks.broadcast(message, failed);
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

} // namespace meniscus::storage
