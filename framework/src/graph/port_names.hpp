/// The words for ports in messages and listings.
#pragma once

#include <meniscus/description.hpp>

namespace meniscus {

[[nodiscard]] constexpr std::string_view name_of(FieldKind kind) {
    constexpr std::array names{"scalar", "vector", "material", "jumps", "interface", "level sets", "uniform", "band"};
    return names.at(static_cast<std::size_t>(kind));
}

[[nodiscard]] constexpr std::string_view name_of(Access access) {
    constexpr std::array names{"reads previous", "writes", "updates", "adds to", "reads", "keeps"};
    return names.at(static_cast<std::size_t>(access));
}

} // namespace meniscus
