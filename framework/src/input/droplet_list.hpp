/// Lists of droplets, as spreadsheets, scripts and other programs save them.
#pragma once

#include "input/lists/request.hpp"
#include "input/pipeline.hpp"

namespace meniscus {

struct ListedSphere {
    Sphere sphere;
    int line = 0;
};

struct DropletList {
    std::vector<ListedSphere> spheres;
    std::vector<std::string> warnings;
};

/// Reads decoded text: a table, a LAMMPS dump or data file, or an XYZ file. Throws InputError, beginning with the
/// list's name and the line, for whatever could be read in two ways.
[[nodiscard]] DropletList parse_droplet_list(std::string_view text, const ListRequest& request);

/// A table that reads back as the same spheres, bit for bit.
[[nodiscard]] std::string droplet_list_text(const std::vector<ListedSphere>& spheres, int dimension);

} // namespace meniscus
