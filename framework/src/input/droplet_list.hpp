/// Tables of droplets, as spreadsheets and scripts save them.
#pragma once

#include "input/pipeline.hpp"

namespace meniscus {

struct ListedSphere {
    Sphere sphere;
    int line = 0;
};

/// Reads the columns x, y, z (in 3D) and radius from decoded text. Throws InputError, beginning with `name` and the
/// line, for whatever could be read in two ways.
[[nodiscard]] std::vector<ListedSphere> parse_droplet_list(std::string_view text, const std::string& name,
                                                           int dimension);

/// A table that reads back as the same spheres, bit for bit.
[[nodiscard]] std::string droplet_list_text(const std::vector<ListedSphere>& spheres, int dimension);

} // namespace meniscus
