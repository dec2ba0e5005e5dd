#include "sheet.hpp"

#include "../file_text.hpp"
#include "dxf/dxf.hpp"
#include "expansion.hpp"
#include "fill.hpp"
#include "gdsii.hpp"
#include "lines.hpp"
#include "nesting.hpp"
#include "svg/svg.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <map>
#include <utility>

namespace meniscus::shapes {
namespace {

void refuse_other_formats(std::string_view bytes) {
    constexpr std::array<std::array<std::string_view, 2>, 7> others{{
        {"AutoCAD Binary DXF", "a binary DXF file. Save the drawing as ASCII DXF"},
        {"AC10", "a DWG file. Save the drawing as ASCII DXF"},
        {"%SEMI-OASIS", "an OASIS file. Save the layout as GDSII"},
        {"%PDF", "a PDF or Illustrator file. Save the drawing as SVG"},
        {"\x1F\x8B", "compressed with gzip. Unpack it first"},
        {"PK\x03\x04", "a ZIP archive. Unpack it first"},
        {"version https://git-lfs", "only a pointer of Git LFS. Fetch the drawing with 'git lfs pull'"},
    }};
    for (const auto& [start, what] : others) {
        if (bytes.starts_with(start)) {
            throw InputError(fmt::format("it is {}.", what));
        }
    }
}

/// Gives the area of each figure that shows: what its clips let through, and no later eraser clears.
class Painter {
public:
    Painter(const std::vector<Figure>& figures, double hairline) : hairline_(hairline) {
        for (const Figure& figure : figures) {
            if (figure.paint == Paint::eraser) {
                std::ranges::copy(clipped(figure), std::back_inserter(erasers_));
                eraser_figures_.resize(erasers_.size(), &figure);
            }
        }
        eraser_index_.emplace(boxes_of(erasers_));
    }

    Polygons shown(const Figure& figure) {
        Polygons rest;
        for (const Polygon& polygon : clipped(figure)) {
            ruled_holes += figure.chains.size() > 1 && figure.paint == Paint::fill ? polygon.holes() : 0;
            Polygons later;
            for (const int n : eraser_index_->meeting(polygon.bounds())) {
                later.insert(later.end(), eraser_figures_[n] > &figure ? 1 : 0, erasers_[n]);
            }
            has_erased = has_erased || !later.empty();
            std::ranges::copy(difference(polygon, later.empty() ? later : united(later, hairline_)),
                              std::back_inserter(rest));
        }
        return rest;
    }

    bool has_erased = false;
    int ruled_holes = 0;

private:
    Polygons clipped(const Figure& figure) {
        Polygons polygons = inside_of(figure, hairline_);
        for (const Clip* clip = figure.clip.get(); clip != nullptr; clip = clip->outer.get()) {
            const Polygons& window = window_of(*clip);
            for (const Polygon& polygon : std::exchange(polygons, {})) {
                std::ranges::copy(intersection(polygon, window), std::back_inserter(polygons));
            }
        }
        return polygons;
    }

    const Polygons& window_of(const Clip& clip) {
        if (!windows_.contains(&clip)) {
            Polygons parts;
            for (const Figure& figure : clip.figures) {
                std::ranges::copy(clipped(figure), std::back_inserter(parts));
            }
            windows_[&clip] = united(parts, hairline_);
        }
        return windows_[&clip];
    }

    double hairline_;
    std::map<const Clip*, Polygons> windows_;
    Polygons erasers_;
    std::vector<const Figure*> eraser_figures_;
    std::optional<BoxIndex> eraser_index_;
};

} // namespace

Model read_drawing(std::string_view bytes, const Request& request) {
    refuse_other_formats(bytes);
    Model model;
    if (is_gdsii(bytes)) {
        model = read_gdsii(bytes, request);
    } else if (!request.cell.empty()) {
        throw InputError("it is no GDSII file, so it has no cells. Remove 'cell'.");
    } else if (const Text text = decode_text(bytes); trimmed(text.utf8).starts_with('<')) {
        model = read_svg(text.utf8, request);
    } else {
        model = read_dxf(bytes, text, request);
    }
    const Group& whole = model.groups[0];
    if (whole.is_local() && whole.bounds.low[0] > whole.bounds.high[0]) {
        throw InputError("it shows no outline and nothing filled.");
    }
    return model;
}

std::vector<Chain> boundary_of(Model& model, const Request& request, const View& view) {
    const double hairline = request.hairline();
    std::vector<Figure> figures = figures_in_view(model, view, request.sag());
    Painter painter(figures, hairline);
    std::vector<Chain> lines;
    Polygons outlines;
    Polygons fills;
    for (Figure& figure : figures) {
        if (figure.paint == Paint::line) {
            lines.push_back(std::move(figure.chains[0]));
        } else if (figure.paint != Paint::eraser) {
            std::ranges::copy(painter.shown(figure),
                              std::back_inserter(figure.paint == Paint::fill ? fills : outlines));
        }
        figure.chains = {};
    }
    if (painter.has_erased) {
        model.remarks.notes.emplace_back("what is painted white clears what lies under it.");
    }
    std::ranges::copy(outlines_of(std::move(lines), view.box, request, model.remarks), std::back_inserter(outlines));

    if (painter.ruled_holes > 0) {
        model.remarks.notes.push_back(
            fmt::format("its filled shapes have {} hole(s) by their own fill rule.", painter.ruled_holes));
    }
    if (request.nesting.value_or(model.nesting) == Nesting::filled) {
        fills.insert(fills.end(), outlines.begin(), outlines.end());
        return rings_of(united(fills, hairline));
    }
    Nested nested = with_holes(outlines, united(fills, hairline), hairline);
    const auto is_outside = [&](const Bounds& bounds) { return !bounds.meets(view.box); };
    std::erase_if(nested.holes, is_outside);
    std::erase_if(nested.absorbed, is_outside);
    if (!nested.absorbed.empty()) {
        const Vector middle = 0.5 * (nested.absorbed[0].low + nested.absorbed[0].high);
        model.remarks.warnings.push_back(
            fmt::format("{} outline(s) lie within another but touch its boundary, so they are no holes and change "
                        "nothing. The first is at ({:.7g}, {:.7g}), "
                        "in the file's units. To have a post or a rib on a wall, list its layer in 'solids'.",
                        nested.absorbed.size(), middle[0], middle[1]));
    }
    const std::size_t count = nested.holes.size();
    const std::string made = count == 1 ? "1 outline within another was made a hole."
                                        : fmt::format("{} outlines within others were made holes.", count);
    if (request.nesting) {
        model.remarks.notes.push_back(made);
    } else if (count > 0) {
        model.remarks.warnings.push_back(made +
                                         " Say 'nested: holes' if that is meant, or 'nested: filled' for a mask.");
    }
    return std::move(nested.rings);
}

} // namespace meniscus::shapes
