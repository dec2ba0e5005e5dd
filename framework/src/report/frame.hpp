/// The field files of a run, read back.
#pragma once

#include <storage/hdf5.hpp>

namespace meniscus::report {

/// Values on a regular lattice of points, with x running fastest and then y. A plane has one point along z.
template <class T>
struct Lattice {
    std::array<int, 3> size{};
    int components = 1;
    std::vector<T> values;

    [[nodiscard]] bool empty() const { return values.empty(); }
    [[nodiscard]] std::size_t index(int i, int j, int k = 0) const {
        return ((static_cast<std::size_t>(k) * size[1] + j) * size[0] + i) * components;
    }
    [[nodiscard]] T at(int i, int j, int k = 0) const { return values[index(i, j, k)]; }
};

/// The cells from `first` on, `stride` apart, `count` along each axis.
struct Selection {
    std::array<int, 3> first{};
    std::array<int, 3> count{};
    int stride = 1;
};

/// The run's field files in the order of time.
[[nodiscard]] std::vector<std::filesystem::path> frame_files(const std::filesystem::path& folder);

/// Throws RunError if the run has none.
[[nodiscard]] std::filesystem::path last_frame(const std::filesystem::path& folder);

class Frame {
public:
    /// Throws RunError if the file is unreadable or is no field file.
    explicit Frame(const std::filesystem::path& file);

    [[nodiscard]] double time() const { return time_; }
    [[nodiscard]] int dimension() const { return dimension_; }
    [[nodiscard]] const std::array<int, 3>& cells() const { return cells_; }
    [[nodiscard]] const std::array<double, 3>& origin() const { return origin_; }
    [[nodiscard]] double spacing() const { return spacing_; }

    /// Cells spread evenly over the grid: all of them, or about `limit` if there are more.
    [[nodiscard]] Selection thinned(double limit) const;
    /// The same over one plane of constant z.
    [[nodiscard]] Selection thinned_plane(int k, double limit) const;

    /// For float, double and int. Empty if the file lacks the field. Throws RunError.
    template <class T>
    [[nodiscard]] Lattice<T> read(const std::string& field, const Selection& selection) const;

private:
    storage::Hdf5Reader file_;
    double time_ = 0;
    int dimension_ = 0;
    std::array<int, 3> cells_{1, 1, 1};
    std::array<double, 3> origin_{};
    double spacing_ = 1;
};

} // namespace meniscus::report
