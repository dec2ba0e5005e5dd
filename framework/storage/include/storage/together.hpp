/// Work that can fail on some ranks only, such as reading or writing a file.
#pragma once

#include <meniscus/ranks.hpp>

#include <functional>

namespace meniscus::storage {

/// Does `work` on every rank and waits for all. If it throws anywhere, every rank throws the lowest such rank's
/// message, as an InputError if it was one and as a RunError if not. `work` must not wait for other ranks.
void together(const Ranks& ranks, const std::function<void()>& work);

/// The same for work that only the first rank does.
void on_root(const Ranks& ranks, const std::function<void()>& work);

} // namespace meniscus::storage
