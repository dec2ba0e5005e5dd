/// All of a curvature plugin but its formula: the search for faces, and the step from cell centres to the interface.
#pragma once

#include <meniscus/numerics/detail/film_faces.hpp>
#include <meniscus/numerics/nodal_curvature.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::fields {

/// What turns sharp jumps into smoothed ones in films under about a cell thick. Each face's `curvature` is the
/// interface's times what smoothing the step H adds to its difference across the face.
///
/// Sharp jumps take such a film for a whole cell thick wherever it holds a cell's centre. The suction at its rim then
/// pumps fluid out of it for ever, and shakes the droplets. With a smoothed H the suction vanishes with the film.
inline constexpr Field<InterfaceField> film_smoothing{"film_smoothing"};

/// Its first number is how strongly the curvature's shortest waves are filtered, from 0 to 1.
inline constexpr Field<Vector> curvature_filter{"curvature_filter"};

} // namespace meniscus::fields

namespace meniscus::numerics {

/// Makes `fields::curvature` and `fields::film_smoothing` from a formula for the curvature at a cell's centre, which it
/// evaluates only beside the faces that are wanted. A formula is called as `formula(dimension, values, strides)`, where
/// `dimension` is a constant and `values[0]` is the cell's own, and takes the cell size as its unit of length:
///
///     curvature_.compute(step, [](auto dimension, const double* phi, const Strides& s) {
///         return curvature_of<dimension>(central_derivatives<dimension, 2>(phi, s));
///     });
class InterfaceCurvature {
public:
    /// Declares the role, the ports and the parameter `interface`, and gives the level sets' port.
    static Port& describe(Description& d);

    /// `reach`, at most 2, is how far the formula reads. A filter reads one cell more, so beside a reach of 2 it
    /// needs a port that is widened to 4.
    InterfaceCurvature(const Setup& setup, Reach reach);
    /// For a formula that steps along at most `axes` axes at once, and so needs a narrower band than one that reads a
    /// cube.
    InterfaceCurvature(const Setup& setup, Reach reach, int axes);

    template <class Formula>
    void compute(Step& step, Formula formula) {
        for_each_patch(step, [&](const Patch& patch, std::span<const detail::PatchFace> films, double* kappa) {
            evaluate(patch, search_.runs(patch, films, false), formula, patch.phi.data(), kappa);
        });
    }

    /// The same, with a second formula that filters the curvatures of the 3^d cells around a cell.
    template <class Formula, class Filter>
    void compute(Step& step, Formula formula, Filter filter) {
        for_each_patch(step, [&](const Patch& patch, std::span<const detail::PatchFace> films, double* kappa) {
            double* const unfiltered = detail::FaceSearch::array_like(patch, unfiltered_);
            evaluate(patch, search_.runs(patch, films, true), formula, patch.phi.data(), unfiltered);
            evaluate(patch, search_.runs(patch, films, false), filter, unfiltered, kappa);
        });
    }

private:
    enum class Rule { geometric, linear, nearest };

    /// Finds each patch's faces, has `at_cells` set the curvatures of the cells beside them, and interpolates.
    template <class AtCells>
    void for_each_patch(Step& step, AtCells at_cells) {
        const LevelSets& level_sets = begin(step);
        for (std::size_t p = 0; p < films_.size(); ++p) {
            const Patch& patch = level_sets.patches()[p];
            const Patch& extrapolated = off_solids(step.grid(), patch, p);
            search_.find(level_sets, extrapolated, width_);
            double* const kappa = detail::FaceSearch::array_like(patch, nodal_);
            at_cells(patch, films_[p].faces, kappa);
            report(patch, extrapolated, kappa, films_[p], step);
        }
    }

    [[nodiscard]] const LevelSets& begin(Step& step);
    /// The patch whose signs say which faces are crossed.
    [[nodiscard]] const Patch& off_solids(const Grid& grid, const Patch& patch, std::size_t position);
    void report(const Patch& patch, const Patch& extrapolated, const double* kappa, const detail::FilmFaces& films,
                Step& step) const;

    template <class Formula>
    void evaluate(const Patch& patch, std::span<const Span> runs, Formula formula, const double* in,
                  double* out) const {
        with_dimension(dimension_, [&](auto dimension) {
            const Strides s = patch.strides();
            loops::for_each(runs, [=](BandCell i) {
                out[i.index] = formula(dimension, in + i.index, Strides{1, s[1], s[2]});
            });
        });
    }

    int dimension_;
    double spacing_;
    /// A face is also wanted if a cell beside it is nearer than this to the interface.
    double width_;
    Rule rule_;
    detail::FaceSearch search_;
    /// For each patch.
    std::vector<detail::FilmFaces> films_;
    std::vector<Patch> extrapolated_;
    std::vector<double> nodal_;
    std::vector<double> unfiltered_;
};

} // namespace meniscus::numerics
