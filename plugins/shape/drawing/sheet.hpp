/// All the curves on some layers of a drawing, with its blocks put in.
#pragma once

#include "curves.hpp"
#include "dxf_file.hpp"

namespace meniscus::shapes {

struct Sheet {
    /// Each has two points or more.
    std::vector<Chain> chains;
    std::vector<std::string> warnings;
};

/// `layers` are parted by commas; none stands for all. Throws InputError if they have no curve, or something that might
/// be part of the shape and cannot be read.
[[nodiscard]] Sheet sheet_of(const DxfFile& file, std::string_view layers, double sag);

} // namespace meniscus::shapes
