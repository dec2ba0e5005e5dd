#include "transpose.hpp"

#include "tile.hpp"

namespace meniscus::fft {

namespace {

Box box_at(const Grid& grid, const Cell& place) {
    Box box = grid.whole();
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        box.low[axis] = grid.cuts(axis)[place[axis]];
        box.high[axis] = grid.cuts(axis)[place[axis] + 1];
    }
    return box;
}

} // namespace

Box transposed_box(const Grid& grid, const Cell& place) {
    const int joined = grid.dimension() - 2;
    const int shared = 1 - joined;
    const Box before = box_at(grid, place);
    const auto cut = [&](Index part) {
        return before.low[shared] + static_cast<int>(part * before.extent(shared) / grid.split()[joined]);
    };
    Box box = before;
    box.low[joined] = 0;
    box.high[joined] = grid.whole().high[joined];
    box.low[shared] = cut(place[joined]);
    box.high[shared] = cut(place[joined] + 1);
    return box;
}

Transpose::Pieces::~Pieces() {
    for (MPI_Datatype& type : types_) {
        MPI_Type_free(&type);
    }
}

void Transpose::Pieces::add(const Layout& layout, const Box& theirs) {
    const Box piece = intersection(layout.box(), theirs);
    const auto bytes = [](Index values) { return static_cast<MPI_Aint>(values * sizeof(double)); };
    MPI_Datatype& type = types_.emplace_back();
    if (piece.empty()) {
        MPI_Type_contiguous(0, MPI_DOUBLE, &type);
    } else {
        MPI_Datatype plane = MPI_DATATYPE_NULL;
        MPI_Datatype block = MPI_DATATYPE_NULL;
        const MPI_Aint start = bytes(layout.index(piece.low));
        MPI_Type_create_hvector(piece.extent(1), piece.extent(0), bytes(layout.strides()[1]), MPI_DOUBLE, &plane);
        MPI_Type_create_hvector(piece.extent(2), 1, bytes(layout.strides()[2]), plane, &block);
        MPI_Type_create_hindexed_block(1, 1, &start, block, &type);
        MPI_Type_free(&block);
        MPI_Type_free(&plane);
    }
    MPI_Type_commit(&type);
}

Transpose::Transpose(const Grid& grid)
    : group_(grid.ranks(), grid.place()[grid.dimension() - 1]),
      transposed_(Layout(transposed_box(grid, grid.place()), grid.dimension(), 0, tile_width)) {
    Cell place = grid.place();
    for (int rank = 0; rank < group_.count(); ++rank) {
        place[grid.dimension() - 2] = rank;
        of_field_.add(grid.layout(), transposed_box(grid, place));
        of_transposed_.add(transposed_.layout(), box_at(grid, place));
    }
}

void Transpose::gather(const ScalarField& field) {
    move(field, of_field_, transposed_, of_transposed_);
}

void Transpose::scatter(ScalarField& field) {
    move(transposed_, of_transposed_, field, of_field_);
}

void Transpose::move(const ScalarField& from, const Pieces& sent, ScalarField& to, const Pieces& received) const {
    const std::vector<int> ones(group_.count(), 1);
    const std::vector<int> zeros(group_.count(), 0);
    MPI_Alltoallw(from.data(), ones.data(), zeros.data(), sent.types(), to.data(), ones.data(), zeros.data(),
                  received.types(), group_.communicator());
}

} // namespace meniscus::fft
