#include "input/shapes.hpp"

#include "text/suggest.hpp"
#include "text/text.hpp"

#include <fmt/format.h>

namespace meniscus {
namespace {

std::vector<std::string> built_in_shapes(const std::vector<std::string>& groups) {
    std::vector<std::string> names{"sphere", "ellipsoid", "expression"};
    names.insert(names.end(), groups.begin(), groups.end());
    return names;
}

/// The plugin that offers the shape, or null.
std::shared_ptr<const Plugin> shape_plugin(const Value& value, const Catalog& catalog) {
    try {
        const auto found = catalog.has(value.key()) ? catalog.get(value.key()) : nullptr;
        return found && found->offers(services::shape.name) ? found : nullptr;
    } catch (const InputError& error) {
        value.fail_at_key(error.what());
    }
}

} // namespace

Value shape_in(const Value& item, const std::vector<std::string>& other_keys) {
    std::vector<Value> shapes = item.entries();
    std::erase_if(shapes, [&](const Value& entry) { return std::ranges::count(other_keys, entry.key()) > 0; });
    if (shapes.empty()) {
        item.fail("the item names no shape, such as 'sphere: {center: [...], radius: R}'.");
    }
    if (shapes.size() > 1) {
        shapes[1].fail_at_key(fmt::format("an item holds one shape, and this one has {0} already. Indent the keys of "
                                          "{0} further, or begin a new item with '-'.{1}",
                                          in_quotes(shapes[0].key()), did_you_mean(shapes[1].key(), other_keys)));
    }
    return shapes.front();
}

std::optional<ReadShape> read_shape(const Value& item, const Value& shape, const std::vector<std::string>& groups,
                                    const Reading& reading) {
    const std::string& kind = shape.key();
    const int dimension = reading.dimension();
    Formulas& formulas = reading.formulas;
    // A plugin comes first, so that a release with a new shape of that name changes no user's droplets.
    const std::shared_ptr<const Plugin> offered = shape_plugin(shape, reading.catalog);
    const auto redistance = item.find("redistance");
    if (kind == "expression" && !offered) {
        const ImplicitShape implicit{formulas.field(shape), !redistance || redistance->flag()};
        if (implicit.level.depends_on_time() || !implicit.level.depends_on_position()) {
            shape.fail("a shape is a formula in x, y and z, without t, that is negative inside.");
        }
        return ReadShape{{implicit, item.where()}, map_of({{kind, Node::scalar(implicit.level.text())}})};
    }
    if (redistance) {
        redistance->fail_at_key("only an 'expression' takes this key.");
    }
    if (offered) {
        if (std::ranges::count(built_in_shapes(groups), kind) > 0) {
            reading.warn_once(fmt::format("{} is used in place of the built-in shape '{}'. Rename it to have both.",
                                          offered->path.string(), kind));
        }
        PluginUse use{offered, {}};
        if (!shape.node().is_null() && !shape.node().is_map()) {
            shape.fail("expected a map of the shape's parameters.");
        }
        Node resolved = read_plugin_parameters(shape, {}, use, reading);
        return ReadShape{{std::move(use), item.where()}, map_of({{kind, std::move(resolved)}})};
    }
    const auto around = [&](auto read, const Vector& center, const char* key, const Node& size) {
        return ReadShape{{read, item.where()},
                         map_of({{kind, map_of({{"center", list_of(center, dimension)}, {key, size}})}})};
    };
    if (kind == "sphere") {
        shape.allow_keys({"center", "radius"});
        const Sphere sphere{formulas.vector(shape.at("center"), dimension), formulas.positive(shape.at("radius"))};
        return around(sphere, sphere.center, "radius", Node::number(sphere.radius));
    }
    if (kind == "ellipsoid") {
        shape.allow_keys({"center", "radii"});
        const Ellipsoid ellipsoid{formulas.vector(shape.at("center"), dimension),
                                  formulas.positive_vector(shape.at("radii"), dimension)};
        return around(ellipsoid, ellipsoid.center, "radii", list_of(ellipsoid.radii, dimension));
    }
    return std::nullopt;
}

void refuse_shape(const Value& shape, const std::vector<std::string>& groups, const Reading& reading) {
    std::vector<std::string> shapes = built_in_shapes(groups);
    for (const auto& plugin : reading.catalog.all()) {
        if (plugin->offers(services::shape.name)) {
            shapes.push_back(plugin->name);
        }
    }
    shape.fail_at_key(fmt::format("no shape named {}.{}\n  shapes: {}", in_quotes(shape.key()),
                                  did_you_mean(shape.key(), shapes), joined(shapes)));
}

} // namespace meniscus
