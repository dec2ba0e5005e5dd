/// A DXF file, cut into its entities. dxflib's own reader passes over an entity that it does not know, takes a wrong
/// number for zero, and believes any count, so it is given one checked entity at a time.
#pragma once

#include "../geometry.hpp"

#include <map>
#include <string>
#include <vector>

namespace meniscus::shapes {

struct DxfGroup {
    int code = 0;
    std::string value;
};

struct DxfEntity {
    /// In upper case, like the names of layers and blocks.
    std::string type;
    int line = 0;
    std::vector<DxfGroup> groups;
    /// Those of a POLYLINE.
    std::vector<DxfEntity> vertices;

    [[nodiscard]] std::string name(int code, const std::string& otherwise = {}) const;
    /// Throws InputError if the group holds no number.
    [[nodiscard]] double number(const DxfGroup& group) const;
    [[nodiscard]] double number(int code, double otherwise = 0) const;
    /// Whether a bit of group 70 is set.
    [[nodiscard]] bool has_flag(int bit) const { return std::fmod(std::floor(number(70) / bit), 2) == 1; }

    [[noreturn]] void refuse(const std::string& fault) const;
};

struct DxfBlock {
    Vector base{};
    /// Its entities are in another file.
    bool is_external = false;
    std::vector<DxfEntity> entities;
};

struct DxfFile {
    /// Those of the model; or, if it is empty, as some programs leave it, those of paper space.
    std::vector<DxfEntity> entities;
    std::map<std::string, DxfBlock> blocks;
};

/// Throws InputError.
[[nodiscard]] DxfFile read_dxf(std::string_view bytes);

} // namespace meniscus::shapes
