/// The `stages` section, and plugins' parameters.
#include "input/embedded_file.hpp"
#include "input/limits.hpp"
#include "input/sections.hpp"
#include "input/suggest.hpp"
#include "input/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace meniscus {
namespace {

constexpr int most = std::numeric_limits<int>::max();

/// The bound of a parameter that a number breaks; nothing if it keeps them.
std::string broken_bound(const Parameter& parameter, double value) {
    if (value < parameter.minimum || (parameter.minimum_excluded && value == parameter.minimum)) {
        return fmt::format("{} {}", parameter.minimum_excluded ? "above" : "at least", parameter.minimum);
    }
    return value > parameter.maximum ? fmt::format("at most {}", parameter.maximum) : "";
}

/// The size of the files that the pipeline has taken so far. `use` is being read, and may not be in it yet.
std::size_t embedded_bytes(const Pipeline& pipeline, const PluginUse& use) {
    std::set<const PluginUse*> uses{&use};
    for (const StageEntry& stage : pipeline.stages) {
        uses.insert(&stage);
    }
    for (const auto* entries : {&pipeline.droplets, &pipeline.device.channels, &pipeline.device.solids}) {
        for (const DropletEntry& entry : *entries) {
            uses.insert(std::get_if<PluginUse>(&entry.shape));
        }
    }
    uses.erase(nullptr);
    std::size_t bytes = 0;
    for (const PluginUse* user : uses) {
        for (const auto& parameter : user->parameters) {
            const auto* file = std::get_if<InputFile>(&parameter.second);
            bytes += file != nullptr && file->bytes ? file->bytes->size() : 0;
        }
    }
    return bytes;
}

/// Reads a value as the type that its parameter declares.
struct ParameterReader {
    const Value& value;
    const Parameter& parameter;
    const Reading& reading;
    const PluginUse& use;
    /// Takes a file's resolved form.
    Node& embedded;

    template <class T>
    [[nodiscard]] T bounded(T number) const {
        if (const std::string bound = broken_bound(parameter, number); !bound.empty()) {
            value.fail(
                fmt::format("must be {}, but is {}.\n  {}: {}", bound, number, parameter.name, parameter.meaning));
        }
        return number;
    }

    ParameterValue operator()(bool /*type*/) const { return value.flag(); }
    ParameterValue operator()(int /*type*/) const {
        return bounded(static_cast<int>(reading.formulas.integer(value, -most, most)));
    }
    ParameterValue operator()(double /*type*/) const { return bounded(reading.formulas.number(value)); }
    ParameterValue operator()(const std::string& /*type*/) const {
        return parameter.choices.empty() ? value.text() : parameter.choices[value.choice(parameter.choices)];
    }
    ParameterValue operator()(const Vector& /*type*/) const {
        return reading.formulas.vector(value, reading.dimension());
    }
    ParameterValue operator()(const Expression& /*type*/) const {
        return reading.formulas.field(value, parameter.knows_droplet);
    }
    ParameterValue operator()(const std::vector<Expression>& /*type*/) const {
        const auto fields = reading.formulas.fields(value, reading.dimension());
        return std::vector(fields.begin(), fields.begin() + reading.dimension());
    }
    ParameterValue operator()(const std::vector<double>& /*type*/) const {
        std::vector<double> numbers;
        for (const Value& item : value.items()) {
            numbers.push_back(
                ParameterReader{item, parameter, reading, use, embedded}.bounded(reading.formulas.number(item)));
        }
        return numbers;
    }
    ParameterValue operator()(const InputFile& /*type*/) const {
        EmbeddedFile read = read_file_parameter(value, embedded_bytes(reading.pipeline, use));
        embedded = std::move(read.resolved);
        return std::move(read.file);
    }
};

/// A value as YAML. A default that no file could state, such as an infinite one, is null, which stands for the default.
struct ParameterWriter {
    const Parameter& parameter;
    int dimension;
    Node& embedded;

    Node operator()(bool value) const { return Node::scalar(value ? "true" : "false"); }
    Node operator()(int value) const { return (*this)(static_cast<double>(value)); }
    Node operator()(double value) const {
        return std::isfinite(value) && broken_bound(parameter, value).empty() ? Node::number(value) : Node{};
    }
    Node operator()(const std::string& value) const { return Node::scalar(value); }
    Node operator()(const Vector& value) const {
        return std::isfinite(value[0] + value[1] + value[2]) || parameter.required ? list_of(value, dimension) : Node{};
    }
    Node operator()(const Expression& value) const { return value.is_absent() ? Node{} : Node::scalar(value.text()); }
    Node operator()(const std::vector<Expression>& value) const {
        return std::ssize(value) == dimension ? list_of(value, dimension) : Node{};
    }
    Node operator()(const std::vector<double>& value) const {
        const auto can_be_stated = [&](double number) { return !(*this)(number).is_null(); };
        return std::ranges::all_of(value, can_be_stated) ? list_of(value, static_cast<int>(value.size())) : Node{};
    }
    Node operator()(const InputFile& /*value*/) const { return std::move(embedded); }
};

/// The value that names a stage's plugin, or says `off`.
Value plugin_name(const Value& stage, const std::vector<std::string>& ids) {
    if (stage.node().is_scalar()) {
        return stage;
    }
    if (stage.node().is_null()) {
        stage.fail_at_key("a stage has no default for an empty value or null to restore. Name a plugin, or write off.");
    }
    if (!stage.node().is_map() || !stage.find("plugin")) {
        std::vector<std::string> others = ids;
        std::erase(others, stage.key());
        stage.fail_at_key(fmt::format("the stage names no plugin: write PLUGIN, {{plugin: PLUGIN, ...}} or off.{}{}",
                                      did_you_mean(stage.key(), others),
                                      others.empty() ? "" : "\n  the other stages: " + joined(others)));
    }
    return stage.at("plugin");
}

class StageReader {
public:
    StageReader(const std::vector<Value>& stages, const Reading& reading) : reading_(reading) {
        for (const Value& stage : stages) {
            ids_.push_back(stage.key());
        }
        for (const Value& stage : stages) {
            if (!plugin_name(stage, ids_).is_off()) {
                running_.push_back(stage.key());
            }
        }
    }

    [[nodiscard]] Node read(const Value& stage) const {
        const Value name = plugin_name(stage, ids_);
        if (name.is_off()) {
            warn_if_idle(stage);
            return Node::scalar("off");
        }
        StageEntry& entry = reading_.pipeline.stages.emplace_back();
        entry.id = stage.key();
        const auto is_overridden = [](const Node& node) { return node.place.is_override(); };
        const bool is_changed =
            !is_overridden(stage.node()) && std::ranges::any_of(stage.node().children, is_overridden);
        entry.where = stage.where() + (is_changed ? " (changed by --set)" : "");
        const std::string& plugin = name.text();
        try {
            entry.plugin = reading_.catalog.get(plugin, entry.id);
        } catch (const InputError& error) {
            name.fail(error.what());
        }
        Node resolved = map_of({{"plugin", Node::scalar(plugin)}});
        for (Node& parameter : read_plugin_parameters(stage, {"plugin", "every", "after"}, entry, reading_).children) {
            resolved.children.push_back(std::move(parameter));
        }
        if (stage.node().is_map()) {
            read_schedule(stage, entry);
        }
        resolved.set("every", Node::number(entry.every));
        if (!entry.after.empty()) {
            Node after = Node::list();
            std::ranges::transform(entry.after, std::back_inserter(after.children), Node::scalar);
            resolved.set("after", std::move(after));
        }
        return resolved;
    }

private:
    void read_schedule(const Value& stage, StageEntry& entry) const {
        if (const auto every = stage.find("every")) {
            entry.every = static_cast<int>(reading_.formulas.integer(*every, 1, most));
        }
        const auto after = stage.find("after");
        for (const Value& other : after ? after->one_or_more() : std::vector<Value>{}) {
            const std::string& id = other.text();
            if (std::ranges::count(ids_, id) == 0) {
                other.fail(fmt::format("no stage has the ID {}.{}\n  stages: {}", in_quotes(id), did_you_mean(id, ids_),
                                       joined(ids_)));
            }
            if (id == entry.id) {
                other.fail("a stage cannot come after itself.");
            }
            if (std::ranges::count(running_, id) > 0 && std::ranges::count(entry.after, id) == 0) {
                entry.after.push_back(id);
            }
        }
    }

    /// Two mistakes that would otherwise pass in silence: a misspelt ID, and parameters for a stage that is off.
    void warn_if_idle(const Value& stage) const {
        const std::string suggestion = did_you_mean(stage.key(), running_);
        if (stage.node().is_scalar() && !suggestion.empty()) {
            reading_.warn(stage, "this switches off a stage that was not on." + suggestion);
        }
        for (const Node& entry : stage.node().children) {
            if (entry.key != "plugin" && entry.key != "every" && entry.key != "after") {
                reading_.warn(stage, fmt::format("the stage is off, so {} has no effect.", in_quotes(entry.key)));
                break;
            }
        }
    }

    const Reading& reading_;
    std::vector<std::string> ids_;
    std::vector<std::string> running_;
};

/// A copy of a stage that only measures or writes would use the same names for the same things. `stages` is the
/// resolved section.
void refuse_copies(const std::vector<StageEntry>& entries, const Node& stages) {
    const auto settings = [&](const StageEntry& entry) {
        Node node = *stages.find(entry.id);
        node.key.clear();
        std::erase_if(node.children, [](const Node& child) { return child.key == "every" || child.key == "after"; });
        return one_line(node);
    };
    for (auto second = entries.begin(); second != entries.end(); ++second) {
        for (auto first = entries.begin(); first != second; ++first) {
            const Description::Facts& facts = second->plugin->facts;
            if (first->plugin == second->plugin && !facts.in_steps && facts.offers.empty() &&
                settings(*first) == settings(*second)) {
                throw InputError(
                    fmt::format("{}: the stages '{}' and '{}' are both '{}' with the same parameters, so they would "
                                "report the same names. Turn one of them off.",
                                second->where, first->id, second->id, second->plugin->name));
            }
        }
    }
}

} // namespace

Node read_plugin_parameters(const Value& settings, std::vector<std::string> other_keys, PluginUse& use,
                            const Reading& reading) {
    if (!use.plugin->warning.empty()) {
        reading.warn_once(use.plugin->warning);
    }
    const auto& parameters = use.plugin->facts.parameters;
    const bool is_map = settings.node().is_map();
    if (is_map) {
        std::ranges::transform(parameters, std::back_inserter(other_keys), &Parameter::name);
        settings.allow_keys(other_keys);
    }
    Node resolved = Node::map();
    for (const Parameter& parameter : parameters) {
        const auto given = is_map ? settings.find(parameter.name) : std::nullopt;
        if (!given && parameter.required) {
            settings.fail_at_key(fmt::format("the plugin '{0}' needs its parameter '{1}'.\n  {1}: {2}",
                                             use.plugin->name, parameter.name, parameter.meaning));
        }
        ParameterValue& value = use.parameters[parameter.name];
        Node embedded;
        value = given ? std::visit(ParameterReader{*given, parameter, reading, use, embedded}, parameter.value)
                      : parameter.value;
        resolved.set(parameter.name, std::visit(ParameterWriter{parameter, reading.dimension(), embedded}, value));
    }
    return resolved;
}

void warn_of_lost_terms(Pipeline& pipeline) {
    std::set<std::string> used;
    for (const StageEntry& stage : pipeline.stages) {
        for (const Port& port : stage.plugin->facts.ports) {
            if (port.output || port.access == Access::read || port.access == Access::read_previous) {
                used.insert(port.field);
            }
        }
    }
    for (const StageEntry& stage : pipeline.stages) {
        std::vector<std::string> lost;
        bool has_other_work = false;
        for (const Port& port : stage.plugin->facts.ports) {
            const bool adds = port.access == Access::add;
            // Without droplets there is nothing to jump across.
            if (adds && !used.contains(port.field) && (port.kind != FieldKind::jumps || !pipeline.droplets.empty())) {
                lost.push_back(in_quotes(port.field));
            } else if ((adds && port.kind != FieldKind::uniform) || port.access == Access::write ||
                       port.access == Access::update) {
                has_other_work = true;
            }
        }
        if (!lost.empty() && !has_other_work) {
            pipeline.warnings.push_back(
                fmt::format("{}: the stage has no effect, since it only adds to {}, which no stage reads.", stage.where,
                            joined(lost)));
        }
    }
}

Node read_stages(const Value& stages, const Reading& reading) {
    if (stages.node().children.size() > input_limits::stages) {
        stages.fail(fmt::format("there are more than the limit of {} stages.", input_limits::stages));
    }
    std::vector<Value> entries = stages.entries();
    std::ranges::sort(entries, {}, &Value::key);
    const StageReader reader(entries, reading);
    Node resolved = Node::map();
    for (const Value& stage : entries) {
        if (stage.key().empty() || stage.key() == "<<") {
            stage.fail_at_key("a stage needs a name for its ID.");
        }
        resolved.set(stage.key(), reader.read(stage));
    }
    refuse_copies(reading.pipeline.stages, resolved);
    return resolved;
}

} // namespace meniscus
