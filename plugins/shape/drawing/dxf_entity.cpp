#include "dxf_entity.hpp"

#include <dl_creationadapter.h>
#include <dl_dxf.h>
#include <fmt/format.h>

#include <numbers>
#include <sstream>

namespace meniscus::shapes {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
constexpr double degree = full_turn / 360;
constexpr int most_copies = 1'000'000;

/// Anticlockwise from one angle to another. Equal ones make a full turn.
double sweep_between(double start, double end) {
    const double sweep = end - start - full_turn * std::floor((end - start) / full_turn);
    return sweep < 1e-5 && (sweep == 0 || std::abs(end - start) > 1) ? full_turn : sweep;
}

PlaneMap circle_map(double x, double y, double radius) {
    return {{x, y, 0}, {radius, 0, 0}, {0, radius, 0}};
}

/// Circles, arcs, flat polylines and inserts are in coordinates of their own, whose z is their "extrusion direction".
/// Where that points down, x is reversed.
PlaneMap own_plane(const DxfEntity& entity) {
    const double z = entity.number(230, 1);
    if (std::hypot(entity.number(210), entity.number(220)) > 1e-6 * std::abs(z)) {
        entity.refuse("does not lie in the x-y plane. Turn the drawing, or choose another layer.");
    }
    return {{}, {z < 0 ? -1.0 : 1.0, 0, 0}};
}

/// Gives dxflib one entity, and takes its answer.
class EntityReader final : public DL_CreationAdapter {
public:
    EntityReader(const DxfEntity& entity, double sag) : entity_(entity), sag_(sag) {
        give(0, entity.type);
        const auto count = [&](int code) {
            return std::to_string(std::ranges::count(entity.groups, code, &DxfGroup::code));
        };
        // The library allocates by these counts, so they are the true ones and not the file's.
        if (entity.type == "LWPOLYLINE") {
            give(90, count(10));
        } else if (entity.type == "SPLINE") {
            give(72, count(40));
            give(73, count(10));
        } else if (entity.type == "INSERT") {
            give(2, "block");
        }
        give_numbers(entity);
        for (const DxfEntity& vertex : entity.vertices) {
            // The frame of a polyline that is fitted with a spline is no part of its line.
            if (!vertex.has_flag(16)) {
                give(0, "VERTEX");
                give_numbers(vertex);
            }
        }
        give(0, "EOF");
        DL_Dxf().in(text_, this);
    }

    [[nodiscard]] Chain chain() {
        if (entity_.type == "SPLINE") {
            check_spline();
            return flattened(spline_, sag_);
        }
        if (entity_.type.ends_with("POLYLINE") && entity_.has_flag(1) && !chain_.empty()) {
            add_bulge(chain_, Vector(chain_.front()), bulge_, sag_);
        }
        return std::move(chain_);
    }

    [[nodiscard]] std::vector<PlaneMap> copies() { return std::move(copies_); }

    void addLine(const DL_LineData& d) override { chain_ = {{d.x1, d.y1, 0}, {d.x2, d.y2, 0}}; }

    void addCircle(const DL_CircleData& d) override {
        chain_ = arc(circle_map(d.cx, d.cy, d.radius), 0, full_turn, sag_);
    }

    void addArc(const DL_ArcData& d) override {
        const double start = d.angle1 * degree;
        chain_ = arc(circle_map(d.cx, d.cy, d.radius), start, sweep_between(start, d.angle2 * degree), sag_);
    }

    void addEllipse(const DL_EllipseData& d) override {
        const double ratio = d.ratio * own_plane(entity_).u[0];
        const PlaneMap ellipse{{d.cx, d.cy, 0}, {d.mx, d.my, 0}, {-ratio * d.my, ratio * d.mx, 0}};
        chain_ = arc(ellipse, d.angle1, sweep_between(d.angle1, d.angle2), sag_);
    }

    void addVertex(const DL_VertexData& d) override {
        if (chain_.empty()) {
            chain_.push_back({d.x, d.y, 0});
        } else {
            add_bulge(chain_, {d.x, d.y, 0}, bulge_, sag_);
        }
        bulge_ = d.bulge;
    }

    void addSpline(const DL_SplineData& d) override { spline_.degree = static_cast<int>(d.degree); }
    void addKnot(const DL_KnotData& d) override { spline_.knots.push_back(d.k); }
    void addControlPoint(const DL_ControlPointData& d) override {
        spline_.controls.push_back({d.w * d.x, d.w * d.y, d.w});
    }

    void addInsert(const DL_InsertData& d) override {
        if (1.0 * d.cols * d.rows > most_copies) {
            entity_.refuse(fmt::format("makes more than the limit of {} copies.", most_copies));
        }
        const Vector u{std::cos(d.angle * degree), std::sin(d.angle * degree), 0};
        const PlaneMap turned = own_plane(entity_)(PlaneMap{{d.ipx, d.ipy, 0}, u, {-u[1], u[0], 0}});
        for_each_in(Box{{}, {std::max(d.cols, 1), std::max(d.rows, 1), 1}}, [&](const Cell& copy) {
            copies_.push_back(turned(PlaneMap{{copy[0] * d.colSp, copy[1] * d.rowSp, 0}, {d.sx, 0, 0}, {0, d.sy, 0}}));
        });
    }

private:
    void give(int code, const std::string& value) { text_ << std::to_string(code) << '\n' << value << '\n'; }

    void give_numbers(const DxfEntity& entity) {
        const bool is_list = entity.type == "LWPOLYLINE" || entity.type == "SPLINE";
        bool has_point = false;
        for (const DxfGroup& group : entity.groups) {
            has_point = has_point || group.code == 10;
            // Before a list's first point, the library would store a part of one outside its array.
            const bool is_early = is_list && !has_point && (group.code == 20 || group.code == 30 || group.code == 42);
            if (group.code == 70 || group.code == 71) {
                give(group.code, fmt::format("{:.0f}", std::clamp(entity.number(group), 0.0, 32767.0)));
            } else if (group.code >= 10 && group.code < 60 && !is_early) {
                give(group.code, fmt::format("{}", entity.number(group)));
            }
        }
    }

    void check_spline() const {
        constexpr int highest_degree = 15;
        if (spline_.controls.empty()) {
            entity_.refuse("has no control points. Convert it to control points, or to a polyline.");
        }
        if (spline_.degree < 1 || spline_.degree > highest_degree || !std::ranges::is_sorted(spline_.knots) ||
            spline_.knots.size() != spline_.controls.size() + spline_.degree + 1 ||
            spline_.degree >= std::ssize(spline_.controls) ||
            std::ranges::any_of(spline_.controls, [](const Vector& control) { return !(control[2] > 0); })) {
            entity_.refuse("has a degree, knots or weights that do not suit it. Convert it to a polyline.");
        }
    }

    const DxfEntity& entity_;
    double sag_;
    std::stringstream text_;
    Chain chain_;
    double bulge_ = 0;
    Spline spline_;
    std::vector<PlaneMap> copies_;
};

} // namespace

bool is_curve(const DxfEntity& entity) {
    constexpr std::array<std::string_view, 6> types{"LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "SPLINE"};
    // A POLYLINE may be a mesh of faces too.
    return std::ranges::count(types, entity.type) > 0 ||
           (entity.type == "POLYLINE" && !entity.has_flag(16) && !entity.has_flag(64));
}

Chain chain_of(const DxfEntity& curve, double sag) {
    Chain chain = EntityReader(curve, sag).chain();
    if (curve.type == "ARC" || curve.type == "CIRCLE" || (curve.type.ends_with("POLYLINE") && !curve.has_flag(8))) {
        std::ranges::transform(chain, chain.begin(), own_plane(curve));
    }
    return chain;
}

std::vector<PlaneMap> copies_of(const DxfEntity& insert) {
    return EntityReader(insert, 0).copies();
}

} // namespace meniscus::shapes
