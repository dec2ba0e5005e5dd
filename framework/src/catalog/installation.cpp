#include "catalog/installation.hpp"

#include <boost/dll/runtime_symbol_info.hpp>

namespace meniscus {
namespace {

/// The folder of the core library. Unlike the executable's, it is also right in a test program or a user's own.
const std::filesystem::path& library_folder() {
    static const std::filesystem::path folder =
        std::filesystem::canonical(boost::dll::this_line_location()).parent_path();
    return folder;
}

} // namespace

std::string_view program_version() {
    return MENISCUS_VERSION;
}

std::filesystem::path shipped_plugins() {
    return library_folder() / "meniscus" / "plugins";
}

std::filesystem::path shipped_data() {
    return library_folder().parent_path() / "share" / "meniscus";
}

std::filesystem::path shipped_pipelines() {
    return shipped_data() / "pipelines";
}

} // namespace meniscus
