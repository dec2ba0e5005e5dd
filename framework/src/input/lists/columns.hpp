/// Which column of a droplet list holds what.
#pragma once

#include "input/lists/layout.hpp"
#include "input/lists/names.hpp"

namespace meniscus {

struct ListColumns {
    /// The number of fields in a row.
    std::size_t width = 0;
    std::array<std::optional<ListColumn>, 3> axes;
    /// The first is read, and the others must agree with it. Empty if the request has a radius.
    std::vector<ListColumn> sizes;
    std::optional<ListColumn> frame;
};

/// Throws InputError if a column is missing, or two could serve.
[[nodiscard]] ListColumns choose_columns(const ListLayout& layout, const ListRequest& request,
                                         std::vector<std::string>& warnings);

} // namespace meniscus
