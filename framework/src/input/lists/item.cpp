#include "input/lists/item.hpp"

#include "input/files.hpp"
#include "input/limits.hpp"
#include "input/lists/names.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

namespace meniscus {
namespace {

void read_list_columns(const Value& columns, ListRequest& request) {
    if (columns.node().is_list() && !columns.node().children.empty()) {
        for (const Value& name : columns.items()) {
            request.columns_in_order.push_back(lower_case(name.text()));
        }
        return;
    }
    if (!columns.node().is_map()) {
        columns.fail("expected the names in order, as in [_, x, y, z, radius], or a map such as {diameter: Feret}.");
    }
    columns.allow_keys(list_quantities());
    int sizes = 0;
    for (const std::string& key : list_quantities()) {
        const auto name = columns.find(key);
        if (!name) {
            continue;
        }
        request.columns_by_name[key] = lower_case(name->text());
        if (key.size() > 1 && key != "frame" && ++sizes > 1) {
            name->fail_at_key("give only one of radius, diameter, area and volume.");
        }
        if (key == "volume" && request.dimension == 2) {
            name->fail_at_key("the grid is 2D, where a droplet has an 'area'.");
        }
    }
}

double read_list_frame(const Value& frame, Formulas& formulas) {
    if (frame.text() == "first") {
        return ListRequest::first_frame;
    }
    return frame.text() == "last" ? ListRequest::last_frame : formulas.number(frame);
}

ListRequest read_list_request(const Value& item, std::string name, const Reading& reading) {
    Formulas& formulas = reading.formulas;
    ListRequest request{std::move(name), reading.dimension()};
    request.box = &reading.pipeline.problem;
    if (const auto columns = item.find("columns")) {
        read_list_columns(*columns, request);
    }
    if (const auto skip = item.find("skip")) {
        request.skip = static_cast<int>(formulas.integer(*skip, 0, input_limits::lines_to_header - 1));
    }
    if (const auto frame = item.find("frame")) {
        request.frame = read_list_frame(*frame, formulas);
    }
    if (const auto mark = item.find("decimal_mark")) {
        request.decimal_mark = ".,"[mark->choice({"point", "comma"})];
    }
    if (const auto height = item.find("flip_y")) {
        request.keeps_y = height->is_off();
        if (height->text() == "true" || height->text() == "on" || height->text() == "yes") {
            height->fail("expected the picture's height in the list's units, or off.");
        }
        if (!request.keeps_y) {
            request.flip_y = formulas.number(*height);
        }
    }
    if (const auto scale = item.find("scale")) {
        request.scale = formulas.positive(*scale);
    }
    if (const auto offset = item.find("offset")) {
        request.offset = formulas.vector(*offset, request.dimension);
    }
    if (const auto radius = item.find("radius")) {
        request.radius = formulas.positive(*radius);
    }
    if (const auto z = item.find("z")) {
        if (request.dimension == 2) {
            z->fail_at_key("the grid is 2D.");
        }
        request.z = formulas.number(*z);
    }
    return request;
}

} // namespace

std::vector<std::string> keys_beside_shape(const Node& item) {
    if (item.find("file") == nullptr && item.find("table") == nullptr) {
        return {"redistance"};
    }
    return {"redistance", "columns", "skip", "frame", "decimal_mark", "flip_y", "scale", "offset", "radius", "z"};
}

ListItem read_list_item(const Value& item, const Value& list, const Reading& reading) {
    const bool is_file = list.key() == "file";
    const std::string& given = list.text();
    const ListRequest request = read_list_request(item, is_file ? list.path().string() : "table", reading);
    DropletList read;
    try {
        read = parse_droplet_list(is_file ? plain_text(decode_text(read_bytes(request.name)), request.name) : given,
                                  request);
    } catch (const InputError& error) {
        list.fail(error.what());
    }
    for (const std::string& warning : read.warnings) {
        reading.warn(list, warning);
    }
    return {request.name, std::move(read.spheres)};
}

} // namespace meniscus
