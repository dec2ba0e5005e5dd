#include "catalog/installation.hpp"

#include <boost/dll/runtime_symbol_info.hpp>

namespace meniscus {

std::string_view program_version() {
    return MENISCUS_VERSION;
}

const std::filesystem::path& core_library() {
    static const std::filesystem::path file = std::filesystem::canonical(boost::dll::this_line_location());
    return file;
}

std::filesystem::path shipped_plugins() {
    return core_library().parent_path() / "meniscus" / "plugins";
}

std::filesystem::path shipped_data() {
    return core_library().parent_path().parent_path() / "share" / "meniscus";
}

std::filesystem::path shipped_pipelines() {
    return shipped_data() / "pipelines";
}

} // namespace meniscus
