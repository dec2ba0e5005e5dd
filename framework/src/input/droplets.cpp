/// The `droplets` section.
#include "initial/packing.hpp"
#include "input/limits.hpp"
#include "input/lists/item.hpp"
#include "input/shapes.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

/// Reads one item of the list, which adds one droplet or many.
class ItemReader {
public:
    ItemReader(const Value& item, const Reading& reading)
        : item_(item), where_(item.where()), reading_(reading), formulas_(reading.formulas),
          problem_(reading.pipeline.problem) {}

    [[nodiscard]] Node read() const {
        const std::vector<std::string> groups{"lattice", "random", "file", "table"};
        const Value shape = shape_in(item_, keys_beside_shape(item_.node()));
        const std::string& kind = shape.key();
        if (std::optional<ReadShape> one = read_shape(item_, shape, groups, reading_)) {
            // A plugin that is named `file` or `table` does not take a list's keys.
            static_cast<void>(shape_in(item_, {"redistance"}));
            if (const auto* implicit = std::get_if<ImplicitShape>(&one->entry.shape)) {
                one->resolved.set("redistance", Node::scalar(implicit->redistance ? "true" : "false"));
            }
            add(std::move(one->entry.shape));
            return std::move(one->resolved);
        }
        if (kind == "lattice") {
            return map_of({{kind, lattice(shape)}});
        }
        if (kind == "random") {
            return map_of({{kind, random(shape)}});
        }
        if (kind == "file" || kind == "table") {
            return map_of({{"table", list(shape)}});
        }
        refuse_shape(shape, groups, reading_);
    }

private:
    template <class T>
    void add(T shape) const {
        reserve(1);
        reading_.pipeline.droplets.push_back({std::move(shape), where_});
    }

    void reserve(double count) const {
        if (static_cast<double>(reading_.pipeline.droplets.size()) + count > input_limits::droplets) {
            item_.fail(fmt::format("this makes more than the limit of {} droplets.", input_limits::droplets));
        }
    }

    [[nodiscard]] Node lattice(const Value& value) const {
        value.allow_keys({"counts", "radius"});
        const std::vector<Value> entries = components(value.at("counts"), problem_.dimension);
        Cell counts{1, 1, 1};
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            counts[axis] = static_cast<int>(formulas_.integer(entries[axis], 1, input_limits::droplets));
        }
        reserve(1.0 * counts[0] * counts[1] * counts[2]);
        const double radius = formulas_.positive(value.at("radius"));
        for_each_in(Box{{}, counts}, [&](const Cell& site) {
            Vector center{};
            for (int axis = 0; axis < problem_.dimension; ++axis) {
                const double pitch = problem_.cells[axis] * problem_.spacing / counts[axis];
                center[axis] = problem_.origin[axis] + (site[axis] + 0.5) * pitch;
            }
            add(Sphere{center, radius});
        });
        return map_of({{"counts", list_of(counts, problem_.dimension)}, {"radius", Node::number(radius)}});
    }

    [[nodiscard]] Packing read_packing(const Value& value) const {
        value.allow_keys({"count", "radius", "seed", "min_gap"});
        Packing packing;
        packing.count = static_cast<int>(formulas_.integer(value.at("count"), 1, input_limits::droplets));
        if (const Value radius = value.at("radius"); radius.node().is_map()) {
            radius.allow_keys({"min", "max"});
            packing.min_radius = formulas_.positive(radius.at("min"));
            packing.max_radius = formulas_.at_least(radius.at("max"), packing.min_radius);
        } else {
            packing.min_radius = packing.max_radius = formulas_.positive(radius);
        }
        if (const auto seed = value.find("seed")) {
            packing.seed = formulas_.integer(*seed, 0, 1'000'000'000'000'000);
        }
        const auto gap = value.find("min_gap");
        packing.min_gap = gap ? formulas_.at_least(*gap, 0) : default_gap(packing, problem_);
        return packing;
    }

    [[nodiscard]] Node random(const Value& value) const {
        const Packing packing = read_packing(value);
        reserve(packing.count);
        const std::vector<DropletEntry>& before = reading_.pipeline.droplets;
        const auto is_plugin = [](const DropletEntry& d) { return std::holds_alternative<PluginUse>(d.shape); };
        if (!reading_.pipeline.device.stated.solids.empty() || std::ranges::any_of(before, is_plugin)) {
            reading_.pipeline.random_groups.push_back({packing, before.size(), value.where()});
        }
        std::vector<Sphere> spheres;
        try {
            spheres = pack(packing, problem_, before);
        } catch (const InputError& error) {
            value.fail_at_key(error.what());
        }
        for (const Sphere& sphere : spheres) {
            add(sphere);
        }
        const Node range =
            map_of({{"min", Node::number(packing.min_radius)}, {"max", Node::number(packing.max_radius)}});
        return map_of({{"count", Node::number(packing.count)},
                       {"radius", packing.min_radius < packing.max_radius ? range : Node::number(packing.min_radius)},
                       {"seed", Node::scalar(std::to_string(packing.seed))},
                       {"min_gap", Node::number(packing.min_gap)}});
    }

    [[nodiscard]] Node list(const Value& value) const {
        const ListItem read = read_list_item(item_, value, reading_);
        reserve(static_cast<double>(read.spheres.size()));
        for (const auto& [sphere, line] : read.spheres) {
            reading_.pipeline.droplets.push_back({sphere, fmt::format("{} ({}:{})", where_, read.name, line)});
        }
        return Node::scalar(droplet_list_text(read.spheres, problem_.dimension));
    }

    const Value& item_;
    std::string where_;
    const Reading& reading_;
    Formulas& formulas_;
    const Problem& problem_;
};

} // namespace

Node read_droplets(const Value& droplets, const Reading& reading) {
    Node resolved = Node::list();
    const std::vector<Value> items = droplets.items();
    // Each of these costs a file's reading, or a pass over the droplets before it.
    const auto is_group = [](const Value& item) { return item.find("random") || item.find("file"); };
    if (static_cast<std::size_t>(std::ranges::count_if(items, is_group)) > input_limits::droplet_groups) {
        droplets.fail(
            fmt::format("more than the limit of {} items are 'random' or 'file'.", input_limits::droplet_groups));
    }
    for (const Value& item : items) {
        resolved.children.push_back(ItemReader(item, reading).read());
    }
    return resolved;
}

} // namespace meniscus
