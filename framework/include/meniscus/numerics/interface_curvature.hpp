/// All of a curvature plugin but its formula: the search for faces, and the step from cell centres to the interface.
#pragma once

#include <meniscus/numerics/nodal_curvature.hpp>
#include <meniscus/stage.hpp>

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
    /// Declares the role, the ports and the parameter `interface`.
    static void describe(Description& d);

    /// `reach`, at most 2, is how far the formula reads. A filter counts for one.
    InterfaceCurvature(const Setup& setup, Reach reach);

    template <class Formula>
    void compute(Step& step, Formula formula) {
        for (const Patch& patch : begin(step)) {
            search(patch, false);
            evaluate(patch, formula, patch.phi.data(), nodal(nodal_, patch));
            report(patch, step);
        }
    }

    /// The same, with a second formula that filters the curvatures of the 3^d cells around a cell.
    template <class Formula, class Filter>
    void compute(Step& step, Formula formula, Filter filter) {
        for (const Patch& patch : begin(step)) {
            search(patch, true);
            evaluate(patch, formula, patch.phi.data(), nodal(unfiltered_, patch));
            search(patch, false);
            evaluate(patch, filter, nodal(unfiltered_, patch), nodal(nodal_, patch));
            report(patch, step);
        }
    }

private:
    enum class Rule { geometric, linear, nearest };

    /// The wanted faces of one span: bit `lane + lanes * axis` for the upper face of a cell.
    struct Faces {
        Index index;
        Index grid_index;
        std::uint64_t bits;
    };

    /// A face in a thin film, and how much more H rises across it when H is smoothed there.
    struct FilmFace {
        Index index;
        Index grid_index;
        int axis;
        double rise;
    };

    [[nodiscard]] std::span<const Patch> begin(Step& step);
    void find_film_faces(const Grid& grid);
    [[nodiscard]] const std::vector<FilmFace>& film_faces(const Patch& patch) const {
        return film_faces_[&patch - level_sets_->patches().data()];
    }
    /// Sets `faces_`, and `runs_` to cover the cells beside all wanted faces and, if asked, those cells' neighbours.
    void search(const Patch& patch, bool with_neighbours);
    void find_faces(const Patch& patch);
    void report(const Patch& patch, Step& step) const;
    /// Makes `storage` an array with the layout of the patch, and gives its index 0.
    [[nodiscard]] static double* nodal(std::vector<double>& storage, const Patch& patch);

    template <class Formula>
    void evaluate(const Patch& patch, Formula formula, const double* in, double* out) const {
        const Strides strides{1, patch.strides()[1], patch.strides()[2]};
        with_dimension(dimension_, [&](auto dimension) {
            vectorized([runs = std::span(runs_), dimension, formula, strides, in, out] {
                const Strides s{1, strides[1], strides[2]};
                for (const Index first : runs) {
#pragma omp simd
                    for (Index lane = 0; lane < lanes; ++lane) {
                        out[first + lane] = formula(dimension, in + first + lane, s);
                    }
                }
            });
        });
    }

    int dimension_;
    double spacing_;
    /// A face is also wanted if a cell beside it is nearer than this to the interface.
    double width_;
    Rule rule_;
    /// Those of the step in hand.
    const LevelSets* level_sets_ = nullptr;
    std::vector<Faces> faces_;
    /// For each patch.
    std::vector<std::vector<FilmFace>> film_faces_;
    /// A bit for each cell of the patch; all clear between searches.
    std::vector<std::uint64_t> marks_;
    /// The first cells of runs of `lanes` cells.
    std::vector<Index> runs_;
    std::vector<double> nodal_;
    std::vector<double> unfiltered_;
};

} // namespace meniscus::numerics
