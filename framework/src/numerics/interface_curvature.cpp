#include <meniscus/numerics/interface_curvature.hpp>

#include "numerics/lane_bits.hpp"

#include <meniscus/numerics/films.hpp>
#include <meniscus/numerics/surface_tension.hpp>

#include <bit>

namespace meniscus::numerics {
namespace {

constexpr Index word_bits = 64;

/// The distance in memory from a patch's first halo cell to its index 0.
Index lead_of(const Patch& patch) {
    return -patch.layout().index(patch.layout().with_halo().low);
}

/// The length of a patch's array, with room for a run from its last cell.
std::size_t length_of(const Patch& patch) {
    return static_cast<std::size_t>(patch.strides()[2] * patch.layout().with_halo().extent(2) + lanes);
}

/// Sets `bits` in an array of words, from a position on.
void mark(std::uint64_t* words, Index position, std::uint64_t bits) {
    const auto shift = static_cast<std::uint64_t>(position) % word_bits;
    std::uint64_t* const word = words + static_cast<std::uint64_t>(position) / word_bits;
    word[0] |= bits << shift;
    word[1] |= bits >> 1 >> (word_bits - 1 - shift);
}

/// Clears the words, and lists positions from which runs of `lanes` cover all bits that were set.
void take_runs(std::span<std::uint64_t> words, Index lead, std::vector<Index>& runs) {
    runs.clear();
    for (std::size_t w = 0; w + 1 < words.size(); ++w) {
        while (words[w] != 0) {
            const int shift = std::countr_zero(words[w]);
            runs.push_back(static_cast<Index>(w) * word_bits + shift - lead);
            words[w] &= ~(lane_bits << shift);
            words[w + 1] &= ~(lane_bits >> 1 >> (word_bits - 1 - shift));
        }
    }
}

/// `bit` if one value is under the width and the other over its negative. With no width, that is a crossing.
std::uint64_t if_wanted(double low, double high, double width, std::uint64_t bit) {
    const double least = low < high ? low : high;
    const double most = low > high ? low : high;
    const std::uint64_t under = least < width ? bit : 0;
    const std::uint64_t over = most >= -width ? bit : 0;
    return under & over;
}

/// The bits of the wanted upper faces of `lanes` cells, given the strides along y and z.
std::uint64_t wanted_faces(const double* phi, Index y, Index z, double width) {
    std::uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
    for (std::uint64_t lane = 0; lane < lanes; ++lane) {
        const std::uint64_t bit = bit_of_lane[lane];
        bits |= if_wanted(phi[lane], (phi + 1)[lane], width, bit) |
                if_wanted(phi[lane], (phi + y)[lane], width, bit << lanes) |
                if_wanted(phi[lane], (phi + z)[lane], width, bit << 2 * lanes);
    }
    return bits;
}

/// The film, in cells, from which on H is sharp. In one that is a cell thinner, it is fully smoothed.
constexpr double thick_film = 1.5;

/// The smoothed H less the sharp one, at a distance in cells from a droplet's surface and in a film of some thickness.
double smoothing(double distance, double thickness) {
    const double x = std::clamp(distance, -1.0, 1.0);
    const double smoothed = 0.5 + x * (0.75 - 0.25 * x * x);
    return std::clamp(thick_film - thickness, 0.0, 1.0) * (smoothed - (x < 0 ? 0 : 1));
}

} // namespace

void InterfaceCurvature::describe(Description& d) {
    d.role("curvature");
    d.choice("interface", {"geometric", "linear", "nearest", "published"},
             "How two cells give the interface's value: each shifted to the interface and then interpolated, only "
             "interpolated, the nearer one's, or geometric in 2D and linear in 3D.");
    d.reads(fields::level_set, Reach{3});
    d.writes(fields::curvature);
    d.adds_to(fields::film_smoothing);
}

InterfaceCurvature::InterfaceCurvature(const Setup& setup, Reach reach)
    : dimension_(setup.grid().dimension()), spacing_(setup.grid().spacing()),
      width_(setup.reach_of(fields::curvature) * spacing_) {
    if (reach.cells > 2) {
        throw InputError("a formula for the curvature may reach at most 2 cells");
    }
    setup.require_distance(width_ + (1 + std::sqrt(dimension_) * reach.cells) * spacing_);

    const auto& rule = setup.parameter<std::string>("interface");
    const bool geometric = rule == "geometric" || (rule == "published" && dimension_ == 2);
    rule_ = geometric ? Rule::geometric : rule == "nearest" ? Rule::nearest : Rule::linear;
}

std::span<const Patch> InterfaceCurvature::begin(Step& step) {
    step.write(fields::curvature).clear();
    level_sets_ = &step.read(fields::level_set);
    find_film_faces(step.grid());
    return level_sets_->patches();
}

void InterfaceCurvature::find_film_faces(const Grid& grid) {
    const std::span<const Patch> patches = level_sets_->patches();
    film_faces_.resize(patches.size());
    std::ranges::for_each(film_faces_, [](auto& faces) { faces.clear(); });

    const double per_length = 1 / spacing_;
    const auto add_face = [&](const FilmCell& cell, int axis) {
        const double low = (cell.phi[0].here() + cell.phi[1].here()) * per_length;
        const double high = (cell.phi[0].above(axis) + cell.phi[1].above(axis)) * per_length;
        for (int side = 0; side < 2 && std::min(low, high) < thick_film; ++side) {
            const Distance& phi = cell.phi[side];
            const double rise = smoothing(phi.above(axis) * per_length, high) - smoothing(phi.here() * per_length, low);
            if (rise != 0) {
                const int patch = cell.patches[side];
                film_faces_[patch].push_back({phi.at - patches[patch].phi.data(), cell.grid_index, axis, rise});
            }
        }
    };
    // This covers the cells below those faces, with half a cell to spare.
    const double reach = (thick_film + 2.5) * spacing_;
    const Films films(grid, *level_sets_, {.gap = thick_film * spacing_, .distance = reach});
    films.for_each(reach, [&](std::span<const FilmCell> cells) {
        for (const FilmCell& cell : cells) {
            for (int axis = 0; axis < dimension_; ++axis) {
                add_face(cell, axis);
            }
        }
    });
}

double* InterfaceCurvature::nodal(std::vector<double>& storage, const Patch& patch) {
    storage.resize(std::max(storage.size(), length_of(patch)));
    return storage.data() + lead_of(patch);
}

void InterfaceCurvature::find_faces(const Patch& patch) {
    // Most of the band lies outside the droplet's bounds, where no face is crossed, and reading it is the main cost.
    const Box near = width_ > 0 ? patch.box() : level_sets_->bounds(patch, 1);
    faces_.resize(patch.band.size());
    std::size_t found = 0;
    vectorized([&patch, &found, near, width = width_, faces = faces_.data(), dimension = dimension_] {
        const Index y = patch.strides()[1];
        const Index z = dimension == 3 ? patch.strides()[2] : 0;
        const std::uint64_t first_lanes = 1U | 1U << lanes | (dimension == 3 ? 1U << 2 * lanes : 0);
        std::size_t count = 0;
        for (const Span& span : patch.band) {
            if (intersection(near, Box{{}, {span.count, 1, 1}}.shifted(span.cell)).empty()) {
                continue;
            }
            const double* const phi = patch.phi.data() + span.index;
            __builtin_prefetch(phi + 3 * z + lanes / 2);
            const std::uint64_t bits = wanted_faces(phi, y, z, width) & ((1U << span.count) - 1) * first_lanes;
            faces[count] = {span.index, span.grid_index, bits};
            count += bits != 0 ? 1 : 0;
        }
        found = count;
    });
    faces_.resize(found);
}

void InterfaceCurvature::search(const Patch& patch, bool with_neighbours) {
    find_faces(patch);
    const std::size_t words = length_of(patch) / word_bits + 2;
    marks_.resize(std::max(marks_.size(), words));

    const Index lead = lead_of(patch);
    const Strides s = patch.strides();
    const auto mark_row = [&, marks = marks_.data()](Index first, std::uint64_t bits) {
        if (!with_neighbours) {
            mark(marks, lead + first, bits);
            return;
        }
        for_each_row(Box{{0, 0, 0}, {1, 1, 1}}.grown(1, dimension_), [&](const Cell& offset, int) {
            mark(marks, lead + first - 1 + offset[1] * s[1] + offset[2] * s[2], bits | bits << 1 | bits << 2);
        });
    };
    for (const Faces& faces : faces_) {
        const auto along = [&](int axis) { return faces.bits >> (lanes * axis) & lane_bits; };
        mark_row(faces.index, along(0) | along(0) << 1 | along(1) | along(2));
        for (int axis = 1; axis < dimension_; ++axis) {
            mark_row(faces.index + s[axis], along(axis));
        }
    }
    for (const FilmFace& face : film_faces(patch)) {
        mark_row(face.index, 1);
        mark_row(face.index + s[face.axis], 1);
    }
    take_runs(std::span(marks_).first(words), lead, runs_);
}

void InterfaceCurvature::report(const Patch& patch, Step& step) const {
    const double* const phi = patch.phi.data();
    const double* const kappa = nodal_.data() + lead_of(patch);
    const Strides s = patch.strides();
    const double per_length = 1 / spacing_;
    const double bound = (dimension_ - 1) * per_length;
    const double shift = rule_ == Rule::geometric ? per_length / (dimension_ - 1) : 0;
    // The level surface at a distance phi from a sphere has the curvature kappa / (1 + kappa phi / (d - 1)).
    const auto divisor = [=](Index i) { return std::max(1 - shift * kappa[i] * phi[i], 0.25); };
    const auto between = [=, nearest = rule_ == Rule::nearest, tiny = 1e-30 * spacing_](Index low, Index high) {
        // Each cell weighs as much as the other is far from the interface.
        double low_weight = std::abs(phi[high]) + tiny;
        double high_weight = std::abs(phi[low]) + tiny;
        if (nearest) {
            // A steep ramp, and not a step, so that round-off does not choose between cells that are equally near.
            low_weight = std::clamp(0.5 + 1e3 * (low_weight - high_weight) * per_length, 0.0, 1.0);
            high_weight = 1 - low_weight;
        }
        const double value = (low_weight * kappa[low] * divisor(high) + high_weight * kappa[high] * divisor(low)) /
                             ((low_weight + high_weight) * divisor(low) * divisor(high));
        return std::min(std::max(value * per_length, -bound), bound);
    };

    InterfaceField& curvature = step.write(fields::curvature);
    for (const Faces& faces : faces_) {
        for (std::uint64_t bits = faces.bits; bits != 0; bits &= bits - 1) {
            const auto bit = static_cast<unsigned>(std::countr_zero(bits));
            const auto axis = static_cast<int>(bit / lanes);
            const Index lane = bit % lanes;
            const Index low = faces.index + lane;
            const Index high = low + s[axis];
            curvature.push_back(
                {faces.grid_index + lane, axis, patch.droplet, phi[low], phi[high], between(low, high)});
        }
    }
    InterfaceField& films = step.write(fields::film_smoothing);
    for (const FilmFace& face : film_faces(patch)) {
        const Index high = face.index + s[face.axis];
        films.push_back({face.grid_index, face.axis, patch.droplet, phi[face.index], phi[high],
                         face.rise * between(face.index, high)});
    }
}

} // namespace meniscus::numerics
