/// The `droplets` section.
#include "input/droplet_list.hpp"
#include "input/files.hpp"
#include "input/limits.hpp"
#include "input/packing.hpp"
#include "input/sections.hpp"
#include "input/suggest.hpp"
#include "input/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

std::vector<std::string> built_in_shapes() {
    return {"sphere", "ellipsoid", "expression", "lattice", "random", "file", "table"};
}

/// Reads one item of the list, which adds one droplet or many.
class ItemReader {
public:
    ItemReader(const Value& item, const Reading& reading)
        : item_(item), where_(item.where()), reading_(reading), formulas_(reading.formulas),
          problem_(reading.pipeline.problem) {}

    [[nodiscard]] Node read() const {
        const Value shape = the_shape();
        const std::string& kind = shape.key();
        // A plugin comes first, so that a release with a new shape of that name changes no user's droplets.
        const std::shared_ptr<const Plugin> offered = shape_plugin(shape);
        if (kind == "expression" && !offered) {
            return expression(shape);
        }
        if (const auto redistance = item_.find("redistance")) {
            redistance->fail_at_key("only an 'expression' takes this key.");
        }
        if (offered) {
            return map_of({{kind, plugin(shape, offered)}});
        }
        if (kind == "sphere") {
            return map_of({{kind, sphere(shape)}});
        }
        if (kind == "ellipsoid") {
            return map_of({{kind, ellipsoid(shape)}});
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
        refuse_shape(shape);
    }

private:
    [[nodiscard]] Value the_shape() const {
        std::vector<Value> shapes = item_.entries();
        std::erase_if(shapes, [](const Value& entry) { return entry.key() == "redistance"; });
        if (shapes.empty()) {
            item_.fail("the item names no shape, such as 'sphere: {center: [...], radius: R}'.");
        }
        if (shapes.size() > 1) {
            shapes[1].fail_at_key(fmt::format("an item holds one shape, and this one has {0} already. Indent the keys "
                                              "of {0} further, or begin a new item with '-'.{1}",
                                              in_quotes(shapes[0].key()),
                                              did_you_mean(shapes[1].key(), {"redistance"})));
        }
        return shapes.front();
    }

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

    [[nodiscard]] Node sphere(const Value& value) const {
        value.allow_keys({"center", "radius"});
        const Sphere shape{formulas_.vector(value.at("center"), problem_.dimension),
                           formulas_.positive(value.at("radius"))};
        add(shape);
        return map_of({{"center", list_of(shape.center, problem_.dimension)}, {"radius", Node::number(shape.radius)}});
    }

    [[nodiscard]] Node ellipsoid(const Value& value) const {
        value.allow_keys({"center", "radii"});
        const Ellipsoid shape{formulas_.vector(value.at("center"), problem_.dimension),
                              formulas_.positive_vector(value.at("radii"), problem_.dimension)};
        add(shape);
        return map_of({{"center", list_of(shape.center, problem_.dimension)},
                       {"radii", list_of(shape.radii, problem_.dimension)}});
    }

    [[nodiscard]] Node expression(const Value& value) const {
        const auto redistance = item_.find("redistance");
        const ImplicitShape shape{formulas_.field(value), !redistance || redistance->flag()};
        if (shape.level.depends_on_time() || !shape.level.depends_on_position()) {
            value.fail("a shape is a formula in x, y and z, without t, that is negative inside.");
        }
        add(shape);
        return map_of({{"expression", Node::scalar(shape.level.text())},
                       {"redistance", Node::scalar(shape.redistance ? "true" : "false")}});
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
        if (std::ranges::any_of(before,
                                [](const DropletEntry& d) { return std::holds_alternative<PluginUse>(d.shape); })) {
            reading_.warn(value, "random droplets are not kept clear of a plugin's shape.");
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

    /// A `file`, or a `table` that holds such a file's text.
    [[nodiscard]] Node list(const Value& value) const {
        const bool is_file = value.key() == "file";
        const std::string name = is_file ? value.path().string() : "table";
        const std::string& given = value.text();
        std::vector<ListedSphere> spheres;
        try {
            spheres =
                parse_droplet_list(is_file ? decode_text(read_bytes(name), name) : given, name, problem_.dimension);
        } catch (const InputError& error) {
            value.fail(error.what());
        }
        reserve(static_cast<double>(spheres.size()));
        for (const auto& [sphere, line] : spheres) {
            reading_.pipeline.droplets.push_back({sphere, fmt::format("{} ({}:{})", where_, name, line)});
        }
        return Node::scalar(droplet_list_text(spheres, problem_.dimension));
    }

    /// The plugin that offers the shape, or null.
    [[nodiscard]] std::shared_ptr<const Plugin> shape_plugin(const Value& value) const {
        try {
            const auto found = reading_.catalog.has(value.key()) ? reading_.catalog.get(value.key()) : nullptr;
            return found && found->offers(services::shape.name) ? found : nullptr;
        } catch (const InputError& error) {
            value.fail_at_key(error.what());
        }
    }

    [[nodiscard]] Node plugin(const Value& value, const std::shared_ptr<const Plugin>& offered) const {
        if (std::ranges::count(built_in_shapes(), value.key()) > 0) {
            reading_.warn_once(fmt::format("{} is used in place of the built-in shape '{}'. Rename it to have both.",
                                           offered->path.string(), value.key()));
        }
        PluginUse use{offered, {}};
        if (!value.node().is_null() && !value.node().is_map()) {
            value.fail("expected a map of the shape's parameters.");
        }
        Node resolved = read_plugin_parameters(value, {}, use, reading_);
        add(std::move(use));
        return resolved;
    }

    [[noreturn]] void refuse_shape(const Value& value) const {
        std::vector<std::string> shapes = built_in_shapes();
        for (const auto& plugin : reading_.catalog.all()) {
            if (plugin->offers(services::shape.name)) {
                shapes.push_back(plugin->name);
            }
        }
        value.fail_at_key(fmt::format("no shape named {}.{}\n  shapes: {}", in_quotes(value.key()),
                                      did_you_mean(value.key(), shapes), joined(shapes)));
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
