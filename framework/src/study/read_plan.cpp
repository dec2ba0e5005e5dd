/// Expands a study file into variants.
#include "input/formulas.hpp"
#include "report/text.hpp"
#include "study/formula.hpp"
#include "study/read_analysis.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <set>

namespace meniscus::study {
namespace {

std::vector<std::string> case_keys() {
    return {"pipeline", "title",  "set",       "vary",   "variants",    "mode", "ranks",
            "compare",  "define", "reference", "expect", "convergence", "plots"};
}

/// The `--set` options, sorted into those for the study itself and those for its pipelines.
struct CommandLine {
    Node study = Node::map();
    std::vector<std::string> overrides;
    /// The keys and values of `overrides`.
    Node settings = Node::map();

    explicit CommandLine(const std::vector<std::string>& options) {
        for (const std::string& option : options) {
            const std::size_t equals = option.find('=');
            if (equals == std::string::npos) {
                throw InputError(fmt::format("--set: {} is not of the form KEY=VALUE.", in_quotes(option)));
            }
            take(option, std::string(trimmed(option.substr(0, equals))),
                 parse_document(option.substr(equals + 1), {"--set", {}}));
        }
    }

private:
    void take(const std::string& option, const std::string& key, const Node& value) {
        const std::string first = key.substr(0, key.find('.'));
        if (std::ranges::count(case_keys(), first) == 0) {
            overrides.push_back(option);
            settings.set(key, value);
        } else if (first == key) {
            study.set(key, value);
        } else {
            Node map = study.find(first) != nullptr ? *study.find(first) : Node::map();
            map.place = value.place;
            map.set(key.substr(first.size() + 1), value);
            study.set(first, map);
        }
    }
};

/// Overrides are read as if typed in the working folder, so the files that they name get their full paths here.
Node with_full_paths(const Value& value, const std::string& key) {
    const Node& node = value.node();
    if (node.is_scalar() && key.starts_with("extends")) {
        return Node::scalar(absolute(value.document()).string());
    }
    const bool is_shape = key.starts_with("droplets") || key.starts_with("channels") || key.starts_with("solids");
    if (node.is_scalar() && is_shape && key.ends_with(".file")) {
        return Node::scalar(absolute(value.path()).string());
    }
    Node copy = node;
    for (Node& child : copy.children) {
        Node changed = with_full_paths(Value(child, key), key + "." + child.key);
        changed.key = child.key;
        child = std::move(changed);
    }
    return copy;
}

std::string override_of(const std::string& key, const Value& value) {
    return key + "=" + one_line(with_full_paths(value, key));
}

/// "{plugin: icls, speed: uniform}" as "icls speed=uniform".
std::string short_value(const Node& node) {
    if (!node.is_map()) {
        return node.is_scalar() ? node.text : one_line(node);
    }
    std::vector<std::string> words;
    for (const Node& entry : node.children) {
        words.push_back((entry.key == "plugin" ? "" : entry.key + "=") + short_value(entry));
    }
    return joined(words, " ");
}

std::string short_key(const std::string& key) {
    return key.starts_with("stages.") || key.starts_with("parameters.") ? key.substr(key.find('.') + 1) : key;
}

void append_label(std::string& label, const std::string& part) {
    label += (label.empty() || part.empty() ? "" : ", ") + part;
}

class CaseReader {
public:
    CaseReader(Value place, Scope scope, const CommandLine& command_line)
        : place_(std::move(place)), scope_(std::move(scope)), command_line_(&command_line) {}

    /// `room` is the number of variants that the study may still have.
    Case read(std::size_t room) {
        const Scope scope = innermost(scope_);
        read_analysis(scope, case_);
        const auto mode = scope.find("mode");
        const bool grid = !mode || mode->choice({"grid", "one-at-a-time"}) == 0;
        if (!grid && !case_.convergence.over.empty()) {
            mode->fail("'convergence' needs the mode 'grid'.");
        }
        const std::vector<Value> named = scope.entries("variants");
        const std::vector<Value> varied = scope.entries("vary");
        check_size(grid, named.size(), varied, room);
        if (grid) {
            read_grid(named, varied);
        } else {
            read_one_at_a_time(named, varied);
        }
        for (Variant& variant : case_.variants) {
            std::ranges::copy(command_line_->overrides, std::back_inserter(variant.overrides));
            variant.label = variant.label.empty() ? "baseline" : variant.label;
        }
        return case_;
    }

private:
    [[nodiscard]] Scope innermost(const Scope& scope) const { return scope.with(Value(command_line_->study)); }

    /// The values of a varied key. One that the command line sets has that value alone.
    [[nodiscard]] std::vector<Value> values_of(const Value& varied) const {
        if (const Node* fixed = command_line_->settings.find(varied.key())) {
            return {Value(*fixed, varied.key())};
        }
        if (varied.items().empty()) {
            varied.fail("give at least one value.");
        }
        return varied.items();
    }

    void check_size(bool grid, std::size_t named, const std::vector<Value>& varied, std::size_t room) const {
        auto count = static_cast<double>(grid ? std::max<std::size_t>(named, 1) : named + 1);
        for (const Value& key : varied) {
            const auto values = static_cast<double>(values_of(key).size());
            count = grid ? count * values : count + values;
        }
        if (count > static_cast<double>(room)) {
            place_.fail(fmt::format("the study has at least {:g} variants, and the limit is {}.",
                                    count + static_cast<double>(most_variants - room), most_variants));
        }
    }

    /// The variant that nothing in `vary` has changed: a named one, or the pipeline as written.
    [[nodiscard]] Variant plain(const Value* named) const {
        Variant variant;
        Scope scope = scope_;
        variant.where = (named != nullptr ? *named : place_).node().place.text();
        if (named != nullptr) {
            variant.label = variant.series = named->key();
            if (!named->node().is_null()) {
                named->allow_keys({"pipeline", "set", "ranks", "reference", "expect"});
                scope = scope.with(*named);
            }
        }
        scope = innermost(scope);
        const auto pipeline = scope.find("pipeline");
        variant.pipeline = (pipeline ? *pipeline : place_.at("pipeline")).document().string();
        if (const auto ranks = scope.find("ranks")) {
            variant.ranks = static_cast<int>(Formulas().integer(*ranks, 1, 1 << 20));
        }
        for (const Value& entry : scope.all_entries("set")) {
            variant.overrides.push_back(override_of(entry.key(), entry));
        }
        read_targets(scope, case_.convergence, variant);
        return variant;
    }

    [[nodiscard]] Variant changed(Variant variant, const std::string& key, const Value& value) const {
        const std::string part = short_key(key) + "=" + short_value(value.node());
        append_label(variant.label, part);
        if (key == case_.convergence.over) {
            variant.level = read_constant(value);
        } else {
            append_label(variant.series, part);
        }
        variant.settings.emplace_back(key, value.node().is_scalar() ? value.text() : one_line(value.node()));
        variant.overrides.push_back(override_of(key, value));
        return variant;
    }

    void read_grid(const std::vector<Value>& named, const std::vector<Value>& varied) {
        for (const Value& entry : named) {
            case_.variants.push_back(plain(&entry));
        }
        if (named.empty()) {
            case_.variants.push_back(plain(nullptr));
        }
        for (const Value& key : varied) {
            std::vector<Variant> crossed;
            for (const Variant& variant : case_.variants) {
                for (const Value& value : values_of(key)) {
                    crossed.push_back(changed(variant, key.key(), value));
                }
            }
            case_.variants = std::move(crossed);
        }
    }

    void read_one_at_a_time(const std::vector<Value>& named, const std::vector<Value>& varied) {
        const Variant baseline = plain(nullptr);
        case_.variants.push_back(baseline);
        for (const Value& key : varied) {
            for (const Value& value : values_of(key)) {
                Variant& variant = case_.variants.emplace_back(changed(baseline, key.key(), value));
                variant.where = value.node().place.text();
                variant.optional = true;
            }
        }
        for (const Value& entry : named) {
            case_.variants.push_back(plain(&entry));
        }
    }

    Value place_;
    Scope scope_;
    const CommandLine* command_line_;
    Case case_;
};

/// Gives each variant a folder of its own, also on a file system that ignores letter case.
void name_folders(Plan& plan) {
    std::set<std::string> taken{"figures", "inputs", "logs"};
    for (const std::string file : {"report.html", "results.csv", plan_file}) {
        taken.insert({file, file + ".draft"});
    }
    for (Case& one : plan.cases) {
        for (Variant& variant : one.variants) {
            std::string label = one.name;
            append_label(label, variant.label);
            variant.name = report::safe_name(label);
            for (int copy = 2; !taken.insert(lower_case(variant.name)).second; ++copy) {
                variant.name = report::safe_name(fmt::format("{}-{}", report::shortened(label, 36), copy));
            }
        }
    }
}

std::string title_of(const Value& map) {
    return map.find("title") ? map.at("title").text() : "";
}

} // namespace

Plan read_plan(const std::string& file, const std::vector<std::string>& overrides) {
    const std::filesystem::path path = find_document(file);
    const Node document = read_document(path);
    const Value root(document);
    if (!document.is_map()) {
        root.fail(document.is_null() ? "the file is empty." : "a study is a map of keys, such as 'format: 1'.");
    }
    check_format(root);
    if (!root.find("pipeline") && (root.find("grid") || root.find("extends"))) {
        root.fail("this is a pipeline, not a study. Use 'meniscus run', or name it as the 'pipeline' of a study file.");
    }
    std::vector<std::string> keys = case_keys();
    keys.insert(keys.end(), {"cases", "format"});
    root.allow_keys(keys);

    const CommandLine command_line(overrides);
    const Scope scope = Scope().with(root);
    const bool is_retitled = command_line.study.find("title") != nullptr;
    Plan plan{path.stem().string(), title_of(is_retitled ? Value(command_line.study) : root), {}};
    for (const Value& entry : scope.entries("cases")) {
        entry.allow_keys(case_keys());
        Case one = CaseReader(entry, scope.with(entry), command_line).read(most_variants - plan.variants().size());
        one.name = entry.key();
        one.title = title_of(entry);
        plan.cases.push_back(std::move(one));
    }
    if (plan.cases.empty()) {
        plan.cases.push_back(CaseReader(root, scope, command_line).read(most_variants));
    }
    name_folders(plan);
    return plan;
}

} // namespace meniscus::study
