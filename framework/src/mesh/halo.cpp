#include "mesh/halo.hpp"

#include "mesh/mpi.hpp"

#include <utility>

namespace meniscus {
namespace {

/// The halo logic needs three things of a field: to wrap an axis around, to pack a box, and to unpack one.
class DenseRows {
public:
    explicit DenseRows(std::vector<ScalarField*> fields) : fields_(std::move(fields)) {}

    [[nodiscard]] std::span<ScalarField* const> fields() const { return fields_; }

    /// Fills the halo at both ends of an axis that wraps around on this rank.
    void wrap(const Box& interior, int axis, int layer) const {
        const Layout& layout = fields_.front()->layout();
        const Index period = interior.extent(axis) * layout.strides()[axis];
        const Index across = period + (2 * layer - 1) * layout.strides()[axis];
        for (ScalarField* field : fields_) {
            const bool noted = field->rows_wrapped && axis == 0 && layer <= field->wrapped_layers;
            const Box wrapped = noted ? layout.box() : Box{};
            for_each_row(interior.layer(axis, interior.low[axis] - layer), [&](const Cell& first, int length) {
                if (wrapped.contains({0, first[1], first[2]})) {
                    return;
                }
                double* low = &field->at(first);
                if (length == 1) {
                    low[0] = low[period];
                    low[across] = low[across - period];
                } else {
                    std::copy_n(low + period, length, low);
                    std::copy_n(low + across - period, length, low + across);
                }
            });
        }
    }

    void pack(const Box& box, std::vector<double>& buffer) const {
        buffer.reserve(fields_.size() * static_cast<std::size_t>(box.cells()));
        for (const ScalarField* field : fields_) {
            for_each_row(box, [&](const Cell& first, int length) {
                buffer.insert(buffer.end(), &field->at(first), &field->at(first) + length);
            });
        }
    }

    void unpack(const Box& box, const double* buffer) const {
        for (ScalarField* field : fields_) {
            for_each_row(box, [&](const Cell& first, int length) {
                std::copy_n(buffer, length, &field->at(first));
                buffer += length;
            });
        }
    }

private:
    std::vector<ScalarField*> fields_;
};

/// The same for a material, writing only where it differs from the background.
class SparseRows {
public:
    explicit SparseRows(MaterialField& field) : field_(&field) {}

    /// Copies a layer in the first `parts` of the field.
    void copy_layer(const Box& interior, int axis, int from, int to, int parts) const {
        for_each_copy(interior, axis, from, to, [&](const Cell& source, const Cell& target, int length) {
            for (int part = 0; part < parts; ++part) {
                store(target, length, part, &field_->excess(part).at(source));
            }
        });
    }

    /// Sets a layer of the faces across `axis` from a layer of any part.
    void copy_to_faces(const Box& interior, int axis, int from, int to, int part) const {
        for_each_copy(interior, axis, from, to, [&](const Cell& source, const Cell& target, int length) {
            store(target, length, MaterialField::face_part(axis), &field_->excess(part).at(source));
        });
    }

    void wrap(const Box& interior, int axis, int layer) const {
        copy_layer(interior, axis, interior.high[axis] - layer, interior.low[axis] - layer, field_->parts());
        copy_layer(interior, axis, interior.low[axis] + layer - 1, interior.high[axis] + layer - 1, field_->parts());
    }

    void pack(const Box& box, std::vector<double>& buffer) const {
        buffer.assign(static_cast<std::size_t>(box.cells() * field_->parts()), 0.0);
        double* next = buffer.data();
        for_each_row(box, [&](const Cell& first, int length) {
            for (int part = 0; part < field_->parts(); ++part, next += length) {
                if (varies(first, length)) {
                    std::copy_n(&field_->excess(part).at(first), length, next);
                }
            }
        });
    }

    void unpack(const Box& box, const double* buffer) const {
        for_each_row(box, [&](const Cell& first, int length) {
            for (int part = 0; part < field_->parts(); ++part, buffer += length) {
                store(first, length, part, buffer);
            }
        });
    }

private:
    /// Calls `copy(source, target, length)` for the rows of two layers where either varies.
    template <class Copy>
    void for_each_copy(const Box& interior, int axis, int from, int to, Copy copy) const {
        const Box sources = interior.layer(axis, from);
        // Along x a row is its own target, so those without a range need nothing.
        for_each_row(axis == 0 ? intersection(sources, field_->varying()) : sources,
                     [&](const Cell& source, int length) {
                         Cell target = source;
                         target[axis] = to;
                         if (varies(source, length) || varies(target, length)) {
                             copy(source, target, length);
                         }
                     });
    }

    [[nodiscard]] bool varies(const Cell& first, int length) const {
        const IndexRange& range = field_->range(first);
        return !range.empty() && range.low < first[0] + length && range.high > first[0];
    }

    void store(Cell first, int length, int part, const double* values) const {
        int begin = 0;
        if (!varies(first, length)) {
            while (length > 0 && values[length - 1] == 0) {
                --length;
            }
            while (begin < length && values[begin] == 0) {
                ++begin;
            }
        }
        if (begin < length) {
            first[0] += begin;
            std::copy(values + begin, values + length, field_->open(first, length - begin, part));
        }
    }

    MaterialField* field_;
};

/// This rank's cells along `axis`, and with their halo along the others.
Box slab(const Grid& grid, int axis, int reach) {
    Box box = grid.local().grown(reach, grid.dimension());
    box.low[axis] = grid.local().low[axis];
    box.high[axis] = grid.local().high[axis];
    return box;
}

/// Where this rank meets another: the cells that it sends there, and the halo that it gets back.
struct Border {
    int rank;
    int end;
    Box edge;
    Box halo;
};

std::vector<Border> borders_of(const Grid& grid, int axis, int reach) {
    const Box interior = slab(grid, axis, reach);
    const int parts = grid.split()[axis];
    std::vector<Border> borders;
    for (int end = 0; end < 2; ++end) {
        Cell place = grid.place();
        place[axis] += 2 * end - 1;
        if (!grid.periodic(axis) && (place[axis] < 0 || place[axis] == parts)) {
            continue;
        }
        place[axis] = (place[axis] + parts) % parts;

        Box edge = interior;
        edge.low[axis] = end == 0 ? interior.low[axis] : interior.high[axis] - reach;
        edge.high[axis] = edge.low[axis] + reach;
        Cell outward{};
        outward[axis] = (2 * end - 1) * reach;
        borders.push_back({grid.rank_at(place), end, edge, edge.shifted(outward)});
    }
    return borders;
}

template <class Rows>
void exchange_packed(const Ranks& ranks, const Rows& rows, const std::vector<Border>& borders) {
    std::vector<Post> posts;
    for (const Border& border : borders) {
        Post& post = posts.emplace_back(Post{border.rank, border.end, 1 - border.end, {}, {}});
        rows.pack(border.edge, post.outgoing);
        post.incoming.resize(post.outgoing.size());
    }
    deliver(ranks, posts);
    for (std::size_t n = 0; n < posts.size(); ++n) {
        rows.unpack(borders[n].halo, posts[n].incoming.data());
    }
}

/// Layers across the last axis lie in one piece, with the same gaps between their rows on both ranks.
void exchange_in_place(const Ranks& ranks, std::span<ScalarField* const> fields, const std::vector<Border>& borders) {
    std::vector<PostInPlace> posts;
    for (ScalarField* field : fields) {
        const auto piece = [field](const Box& box) {
            return std::span(&field->at(box.low), &field->at({box.high[0] - 1, box.high[1] - 1, box.high[2] - 1}) + 1);
        };
        for (const Border& border : borders) {
            posts.push_back({border.rank, border.end, 1 - border.end, piece(border.edge), piece(border.halo)});
        }
    }
    deliver(ranks, posts);
}

void exchange_with_neighbours(const Grid& grid, const SparseRows& rows, int axis, int reach) {
    exchange_packed(grid.ranks(), rows, borders_of(grid, axis, reach));
}

void exchange_with_neighbours(const Grid& grid, const DenseRows& rows, int axis, int reach) {
    if (axis == grid.dimension() - 1) {
        exchange_in_place(grid.ranks(), rows.fields(), borders_of(grid, axis, reach));
    } else {
        exchange_packed(grid.ranks(), rows, borders_of(grid, axis, reach));
    }
}

template <class Rows>
void fill_axis(const Grid& grid, const Rows& rows, int axis, int reach) {
    if (grid.split()[axis] > 1) {
        exchange_with_neighbours(grid, rows, axis, reach);
    } else if (grid.periodic(axis)) {
        for (int layer = 1; layer <= reach; ++layer) {
            rows.wrap(slab(grid, axis, reach), axis, layer);
        }
        if constexpr (std::is_same_v<Rows, DenseRows>) {
            std::ranges::for_each(rows.fields(), [](ScalarField* field) { forget_wrapping(*field); });
        }
    }
}

template <class Rows>
void fill_rows(const Grid& grid, const Rows& rows, int reach, const WallRule& at_wall) {
    for (int axis = 0; axis < grid.dimension() && reach > 0; ++axis) {
        fill_axis(grid, rows, axis, reach);
        if (at_wall) {
            for (const Wall& wall : walls_of(grid, axis, reach)) {
                at_wall(wall);
            }
        }
    }
}

/// Calls `body` with the address of each value against a wall. Across x they lie in lines along y, and else in rows.
template <class Body>
void for_each_at(ScalarField& field, const Wall& wall, Body body) {
    const int along = wall.axis == 0 ? 1 : 0;
    const int across = wall.axis == 2 ? 1 : 2;
    const Strides& s = field.layout().strides();
    for (int line = 0; line < wall.cells.extent(across); ++line) {
        double* const first = &field.at(wall.cells.low) + line * s[across];
        for (int n = 0; n < wall.cells.extent(along); ++n) {
            body(first + n * s[along]);
        }
    }
}

void mirror(ScalarField& field, const Wall& wall, int reach, double factor) {
    for (int layer = 1; layer <= reach; ++layer) {
        for_each_at(field, wall, [factor, ghost = layer * wall.outward, image = (1 - layer) * wall.outward](double* x) {
            x[ghost] = factor * x[image];
        });
    }
}

} // namespace

std::vector<Wall> walls_of(const Grid& grid, int axis, int reach) {
    std::vector<Wall> walls;
    if (grid.periodic(axis)) {
        return walls;
    }
    const Box interior = slab(grid, axis, reach);
    if (interior.low[axis] == 0) {
        walls.push_back({axis, 0, interior.layer(axis, 0), -grid.strides()[axis]});
    }
    if (interior.high[axis] == grid.whole().high[axis]) {
        walls.push_back({axis, 1, interior.layer(axis, interior.high[axis] - 1), grid.strides()[axis]});
    }
    return walls;
}

void close_faces(ScalarField& normal, const Wall& wall) {
    for_each_at(normal, wall, [face = wall.to_face()](double* u) { u[face] = 0; });
}

void reflect(VectorField& field, const Wall& wall, int reach, Condition normal, double reflection) {
    // At the low end the boundary's own face is the first layer of ghost cells.
    for (int layer = 1; layer < reach + wall.end; ++layer) {
        for_each_at(field[wall.axis], wall, [normal, face = wall.to_face(), out = layer * wall.outward](double* u) {
            u[face + out] = normal == Condition::dirichlet ? 2 * u[face] - u[face - out] : u[face];
        });
    }
    for (int c = 0; c < field[0].layout().dimension(); ++c) {
        if (c != wall.axis) {
            mirror(field[c], wall, reach, reflection);
        }
    }
}

void fill_symmetric_halo(const Grid& grid, VectorField& field, int reach) {
    fill_halo(grid, field, reach, [&](const Wall& wall) {
        close_faces(field[wall.axis], wall);
        reflect(field, wall, reach, Condition::dirichlet, 1);
    });
}

void fill_halo(const Grid& grid, VectorField& field, int reach, const WallRule& at_wall) {
    std::vector<ScalarField*> components(static_cast<std::size_t>(grid.dimension()));
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        components[axis] = &field[axis];
    }
    fill_rows(grid, DenseRows(std::move(components)), reach, at_wall);
}

void fill_halo(const Grid& grid, ScalarField& field, int reach, Walls walls) {
    const WallRule mirrored = [&](const Wall& wall) { mirror(field, wall, reach, 1); };
    fill_rows(grid, DenseRows({&field}), reach, walls == Walls::mirrored ? mirrored : WallRule{});
}

void Grid::exchange_along(ScalarField& field, int axis) const {
    fill_axis(*this, DenseRows({&field}), axis, 1);
}

void fill_halo(const Grid& grid, MaterialField& field, int reach) {
    const SparseRows rows(field);
    fill_rows(grid, rows, reach, [&](const Wall& wall) {
        const int last = wall.cells.low[wall.axis];
        const int out = 2 * wall.end - 1;
        // Edges lie on the wall, and have no mirror image in it.
        const int parts = field.has_edges() ? 1 : field.parts();
        for (int layer = 1; layer <= reach; ++layer) {
            rows.copy_layer(wall.cells, wall.axis, last + (1 - layer) * out, last + layer * out, parts);
        }
        if (field.has_faces()) {
            // The faces across the wall are mirrored about the one that lies on it.
            const int on_wall = last + wall.end - 1;
            rows.copy_to_faces(wall.cells, wall.axis, last, on_wall, 0);
            for (int layer = 1; layer < reach + wall.end; ++layer) {
                rows.copy_to_faces(wall.cells, wall.axis, on_wall - layer * out, on_wall + layer * out,
                                   MaterialField::face_part(wall.axis));
            }
        }
    });
}

} // namespace meniscus
