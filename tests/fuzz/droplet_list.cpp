/// Any bytes are either refused with an InputError, or give droplets that read back as themselves.
#include "input/droplet_list.hpp"
#include "input/text.hpp"
#include "sandbox.hpp"

#include <meniscus/error.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace meniscus;
    for (const int dimension : {2, 3}) {
        const auto canonical = [&](const std::string& bytes) {
            return droplet_list_text(parse_droplet_list(decode_text(bytes, "list"), "list", dimension), dimension);
        };
        std::string table;
        try {
            table = canonical({data, data + size});
        } catch (const InputError&) {
            continue;
        }
        fuzz::require_same(table, canonical(table));
    }
    return 0;
}
