#include "sheet.hpp"

#include "../file_text.hpp"
#include "dxf_entity.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <set>

namespace meniscus::shapes {
namespace {

/// Of points and groups, with every block put in.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t most_items = 10'000;
#else
constexpr std::size_t most_items = 4'000'000;
#endif
constexpr int deepest_block = 32;

/// What bounds no area.
bool is_annotation(const DxfEntity& entity) {
    constexpr std::array<std::string_view, 21> types{
        "TEXT",    "MTEXT",       "ATTDEF",    "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION",
        "LEADER",  "MULTILEADER", "TOLERANCE", "POINT",  "XLINE",     "RAY",           "VIEWPORT",
        "MLEADER", "ACAD_TABLE",  "SEQEND",    "IMAGE",  "OLE2FRAME", "WIPEOUT",       "LIGHT"};
    return std::ranges::count(types, entity.type) > 0;
}

bool has_width(const DxfEntity& entity) {
    const auto is_width = [&](const DxfGroup& group) {
        return (group.code == 40 || group.code == 41 || group.code == 43) && entity.number(group) != 0;
    };
    return entity.type.ends_with("POLYLINE") && std::ranges::any_of(entity.groups, is_width);
}

std::string listed(const std::set<std::string>& names) {
    constexpr std::size_t longest = 1000;
    std::string text;
    for (const std::string& name : names) {
        text += text.size() > longest ? "" : (text.empty() ? "" : ", ") + shown(name);
    }
    return text.empty() ? "none" : text + (text.size() > longest ? ", ..." : "");
}

class SheetMaker {
public:
    SheetMaker(const DxfFile& file, std::string_view layers, double sag) : file_(file), sag_(sag) {
        while (!layers.empty()) {
            const std::string_view name = layers.substr(0, layers.find(','));
            chosen_.insert(upper_case(without_blanks(name)));
            layers.remove_prefix(std::min(name.size() + 1, layers.size()));
        }
    }

    Sheet make() {
        add(file_.entities, {}, "0", 0);
        for (const std::string& layer : chosen_) {
            if (!layers_.contains(layer)) {
                throw InputError(fmt::format("it has nothing on a layer named {}.\n  its layers: {}", shown(layer),
                                             listed(layers_)));
            }
        }
        if (sheet_.chains.empty()) {
            throw InputError(has_hatch_ ? "it has only a HATCH, and no outline. Have the CAD program draw its boundary."
                                        : "it has no line, arc, circle, ellipse, spline or polyline.");
        }
        if (chosen_.empty() && used_.size() > 1) {
            sheet_.warnings.push_back(
                fmt::format("its layers {} are taken as one. Name those that you mean in 'layer'.", listed(used_)));
        }
        if (has_hatch_) {
            sheet_.warnings.emplace_back("each HATCH is left out: only outlines count.");
        }
        if (has_width_) {
            sheet_.warnings.emplace_back("the width of a polyline is left out: its middle line is the outline.");
        }
        return std::move(sheet_);
    }

private:
    /// What a block has on the layer 0 is on the layer of its INSERT.
    void add(const std::vector<DxfEntity>& entities, const PlaneMap& map, const std::string& outer_layer, int depth) {
        for (const DxfEntity& entity : entities) {
            count(entity, 1 + entity.groups.size() / 8 + entity.vertices.size());
            const std::string own_layer = entity.name(8, "0");
            const std::string& layer = own_layer == "0" ? outer_layer : own_layer;
            if (entity.type == "INSERT") {
                insert(entity, map, layer, depth);
            } else if (!is_annotation(entity)) {
                layers_.insert(layer);
                if (is_chosen(layer)) {
                    draw(entity, map, layer);
                }
            }
        }
    }

    /// DEFPOINTS is the layer that CAD programs never print.
    [[nodiscard]] bool is_chosen(const std::string& layer) const {
        return chosen_.empty() ? layer != "DEFPOINTS" : chosen_.contains(layer);
    }

    void insert(const DxfEntity& entity, const PlaneMap& map, const std::string& layer, int depth) {
        const auto block = file_.blocks.find(entity.name(2));
        if (block == file_.blocks.end() || block->second.is_external) {
            if (is_chosen(layer)) {
                entity.refuse(fmt::format("names the block {}, which is not in the file.", shown(entity.name(2))));
            }
            return;
        }
        if (depth == deepest_block) {
            entity.refuse(fmt::format("is in a block that holds itself, or is more than {} deep.", deepest_block));
        }
        const std::vector<PlaneMap> copies = copies_of(entity);
        count(entity, copies.size());
        for (const PlaneMap& copy : copies) {
            add(block->second.entities, map(copy(PlaneMap{-1 * block->second.base})), layer, depth + 1);
        }
    }

    void draw(const DxfEntity& entity, const PlaneMap& map, const std::string& layer) {
        if (entity.type == "HATCH") {
            has_hatch_ = true;
            return;
        }
        if (!is_curve(entity)) {
            entity.refuse("cannot be read as an outline. Turn it into polylines, or name other layers in 'layer'.");
        }
        has_width_ = has_width_ || has_width(entity);
        used_.insert(layer);
        Chain chain = chain_of(entity, sag_ / map.stretch());
        count(entity, chain.size());
        for (Vector& point : chain) {
            point = map(point);
            if (!(norm(point) < endless)) {
                entity.refuse("reaches past all bounds.");
            }
        }
        if (chain.size() >= 2) {
            sheet_.chains.push_back(std::move(chain));
        }
    }

    void count(const DxfEntity& entity, std::size_t items) {
        items_ += items;
        if (items_ > most_items) {
            entity.refuse(fmt::format("takes the drawing past the limit of {} points. Check 'scale', or save only the "
                                      "part that lies in the box.",
                                      most_items));
        }
    }

    const DxfFile& file_;
    double sag_;
    std::set<std::string> chosen_;
    /// Those that hold more than annotations, and those whose curves are taken.
    std::set<std::string> layers_;
    std::set<std::string> used_;
    bool has_hatch_ = false;
    bool has_width_ = false;
    std::size_t items_ = 0;
    Sheet sheet_;
};

} // namespace

Sheet sheet_of(const DxfFile& file, std::string_view layers, double sag) {
    return SheetMaker(file, layers, sag).make();
}

} // namespace meniscus::shapes
