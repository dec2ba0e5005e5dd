#include "report/data_url.hpp"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

namespace meniscus::report {

std::string data_url(const std::string& format, const std::string& bytes) {
    namespace iterators = boost::archive::iterators;
    using Digits = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
    return "data:image/" + format + ";base64," +
           std::string(Digits(bytes.data()), Digits(bytes.data() + bytes.size())).append(2 * bytes.size() % 3, '=');
}

} // namespace meniscus::report
