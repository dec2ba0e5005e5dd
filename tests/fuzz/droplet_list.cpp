/// Any bytes are either refused with an InputError, or give droplets that read back as themselves.
#include "input/droplet_list.hpp"
#include "sandbox.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>
#include <meniscus/problem.hpp>

namespace {

using namespace meniscus;

/// Between them, these use every key. fuzz-pipeline reaches their other values.
std::vector<ListRequest> requests(const Problem& box) {
    const int dimension = box.dimension;
    std::vector<ListRequest> all(6, {"list", dimension});
    all[1].frame = ListRequest::last_frame;
    all[1].scale = 1e-3;
    all[1].flip_y = 480;
    all[1].offset = Vector{1, 2, 0};
    all[2].columns_in_order = {"_", "x", "y", "z", "d"};
    all[2].frame = 1;
    all[3].columns_by_name = {{"x", "xs"}, {"z", "_"}, {"area", "area"}};
    all[3].z = dimension == 3 ? std::optional(0.5) : std::nullopt;
    all[3].decimal_mark = '.';
    all[4].frame = ListRequest::first_frame;
    all[4].radius = 0.5;
    all[4].skip = 1;
    all[5].frame = ListRequest::last_frame;
    all[5].box = &box;
    return all;
}

std::string canonical(const std::string& bytes, const ListRequest& request) {
    return droplet_list_text(parse_droplet_list(plain_text(decode_text(bytes), "list"), request).spheres,
                             request.dimension);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    for (const int dimension : {2, 3}) {
        Problem box;
        box.dimension = dimension;
        box.cells = {8, 8, dimension == 3 ? 8 : 1};
        box.spacing = 1;
        box.sides[1][0].type = box.sides[1][1].type = SideType::slip;
        for (const ListRequest& request : requests(box)) {
            std::string table;
            try {
                table = canonical({data, data + size}, request);
            } catch (const InputError&) {
                continue;
            }
            fuzz::require_same(table, canonical(table, {"list", dimension}));
        }
    }
    return 0;
}
