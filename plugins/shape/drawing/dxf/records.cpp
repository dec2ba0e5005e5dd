#include "records.hpp"

#include "../../file_text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <charconv>

namespace meniscus::shapes {
namespace {

/// A file is pairs of lines: a code, and its value. The code 0 begins a record.
class RecordReader {
public:
    explicit RecordReader(std::string_view text) : rest_(trimmed(text)) {
        line_ = static_cast<int>(std::count(text.data(), rest_.data(), '\n'));
        next();
    }

    /// Its type is empty at the end of the file.
    DxfEntity next() {
        DxfEntity record{upper_case(type_), line_};
        type_ = {};
        while (!rest_.empty() && record.type != "EOF") {
            const int code = read_code();
            const std::string_view value = read_line();
            if (code == 0) {
                type_ = value;
                break;
            }
            record.groups.push_back({code, value});
        }
        return record;
    }

private:
    std::string_view read_line() {
        const std::string_view line = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        ++line_;
        return trimmed(line);
    }

    int read_code() {
        std::string_view word = read_line();
        while (word.empty() && !rest_.empty()) {
            word = read_line();
        }
        int code = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), code);
        if (error != std::errc() || end != word.data() + word.size()) {
            throw InputError(fmt::format("line {}: expected a group code, but found {}. The file is damaged, or is no "
                                         "DXF, GDSII or SVG file.",
                                         line_, shown(word)));
        }
        return code;
    }

    std::string_view rest_;
    std::string_view type_;
    int line_ = 0;
};

void add_entity(std::vector<DxfEntity>& entities, DxfEntity entity) {
    if (entity.type != "VERTEX") {
        entities.push_back(std::move(entity));
    } else if (!entities.empty() && entities.back().type == "POLYLINE") {
        entities.back().vertices.push_back(std::move(entity));
    } else {
        entity.refuse("follows no POLYLINE.");
    }
}

/// A letter that the file's code page lacks is written like \U+00B5.
std::string without_escapes(std::string_view name) {
    constexpr std::size_t length = 7;
    std::string text;
    for (std::size_t at = name.find("\\U+"); at != std::string_view::npos && at + length <= name.size();
         at = name.find("\\U+")) {
        unsigned code = '?';
        std::from_chars(&name[at + 3], name.data() + at + length, code, 16);
        const std::string unit{static_cast<char>(code >> 8U), static_cast<char>(code)};
        text.append(name.substr(0, at)).append(decode_text(unit, "UTF-16BE").utf8);
        name.remove_prefix(at + length);
    }
    return text.append(name);
}

} // namespace

std::string DxfEntity::name(int code, const std::string& otherwise) const {
    const auto found = std::ranges::find(groups, code, &DxfGroup::code);
    return found == groups.end() || found->value.empty() ? otherwise : without_escapes(found->value);
}

double DxfEntity::number(const DxfGroup& group) const {
    const std::optional<double> value = number_in(group.value);
    if (!value) {
        refuse(fmt::format("has {} in its group {}, where a number belongs.", shown(group.value), group.code));
    }
    return *value;
}

double DxfEntity::number(int code, double otherwise) const {
    const auto found = std::ranges::find(groups, code, &DxfGroup::code);
    return found == groups.end() ? otherwise : number(*found);
}

std::vector<double> DxfEntity::numbers(int code) const {
    std::vector<double> values;
    for (const DxfGroup& group : groups) {
        if (group.code == code) {
            values.push_back(number(group));
        }
    }
    return values;
}

std::vector<Vector> DxfEntity::points(int code) const {
    std::vector<Vector> found;
    std::ranges::transform(parts(code), std::back_inserter(found),
                           [&](const DxfEntity& part) { return part.point(code); });
    return found;
}

std::vector<DxfEntity> DxfEntity::parts(int code, int end) const {
    const auto on_layer = std::ranges::find(groups, 8, &DxfGroup::code);
    std::vector<DxfEntity> runs;
    for (auto group = std::ranges::find(groups, code, &DxfGroup::code); group != groups.end() && group->code != end;
         ++group) {
        if (group->code == code) {
            runs.push_back({type, line, {on_layer, on_layer + (on_layer != groups.end() ? 1 : 0)}});
        }
        runs.back().groups.push_back(*group);
    }
    return runs;
}

std::string DxfEntity::message(const std::string& fault) const {
    return fmt::format("line {}: the {} on the layer {} {}", line, shown(type), shown(layer()), fault);
}

void DxfEntity::refuse(const std::string& fault) const {
    throw InputError(message(fault));
}

DxfFile::DxfFile(std::string utf8) : text(std::move(utf8)) {
    RecordReader reader(text);
    std::string section;
    DxfBlock* block = nullptr;
    std::map<std::string, std::string> owners;
    std::vector<std::string> filter_owners;
    for (DxfEntity record = reader.next(); !record.type.empty() && record.type != "EOF"; record = reader.next()) {
        if (record.type == "SECTION" || record.type == "ENDSEC" || record.type == "ENDBLK") {
            section = record.type == "ENDBLK" ? section : upper_case(record.name(2));
            block = nullptr;
            for (std::size_t n = 1; n < record.groups.size() && section == "HEADER"; ++n) {
                if (record.groups[n - 1].code == 9) {
                    header.emplace(record.groups[n - 1].value, record.groups[n].value);
                }
            }
        } else if (section == "TABLES" && record.type == "LAYER") {
            layers[folded_case(record.name(2))] = {record.has_flag(1), record.name(62).starts_with('-')};
        } else if (section == "OBJECTS" && record.type == "DICTIONARY") {
            owners[record.name(5)] = record.name(330);
        } else if (section == "OBJECTS" && record.type == "SPATIAL_FILTER" && record.number(71, 1) != 0) {
            filter_owners.push_back(record.name(330));
        } else if (section == "BLOCKS" && record.type == "BLOCK") {
            block = &blocks[record.name(2)];
            *block = {record.point(10), record.has_flag(4), {}};
        } else if (block != nullptr || section == "ENTITIES") {
            add_entity(block != nullptr ? block->entities : entities, std::move(record));
        }
    }
    if (section == "ENTITIES" || section == "BLOCKS") {
        throw InputError(fmt::format("it is cut short in its section {}.", section));
    }
    // A filter is in a dictionary, in the dictionary of its INSERT.
    std::ranges::for_each(filter_owners, [&](const std::string& owner) { cropped.insert(owners[owners[owner]]); });
    cropped.erase("");
    const auto is_on_paper = [](const DxfEntity& entity) { return entity.name(67) == "1"; };
    if (!std::ranges::all_of(entities, is_on_paper)) {
        std::erase_if(entities, is_on_paper);
    }
}

} // namespace meniscus::shapes
