#include "text/base64.hpp"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <algorithm>

namespace meniscus {

namespace iterators = boost::archive::iterators;

std::string to_base64(std::string_view bytes) {
    using Digits = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
    return std::string(Digits(bytes.data()), Digits(bytes.data() + bytes.size())).append(2 * bytes.size() % 3, '=');
}

std::optional<std::string> from_base64(std::string text) {
    using Bytes = iterators::transform_width<iterators::binary_from_base64<const char*>, 8, 6>;
    std::erase_if(text, [](char c) { return c == '\n' || c == ' ' || c == '='; });
    std::string bytes(text.size() * 3 / 4, '\0');
    try {
        std::copy_n(Bytes(text.data()), bytes.size(), bytes.begin());
    } catch (const iterators::dataflow_exception&) {
        return std::nullopt;
    }
    return bytes;
}

} // namespace meniscus
