#include "catalog/installation.hpp"

#include <boost/dll/runtime_symbol_info.hpp>

namespace meniscus {
namespace {

/// The other paths start from this one. Unlike the executable's, it is also right in a test program or a user's own.
const std::filesystem::path& core_library() {
    static const std::filesystem::path file = std::filesystem::canonical(boost::dll::this_line_location());
    return file;
}

} // namespace

std::string_view program_version() {
    return MENISCUS_VERSION;
}

std::set<std::filesystem::path> framework_libraries() {
    std::set<std::filesystem::path> files;
    for (const auto& entry : std::filesystem::directory_iterator(core_library().parent_path())) {
        if (entry.path().filename().string().starts_with("libmeniscus") && entry.path().extension() == ".so") {
            files.insert(entry.path());
        }
    }
    return files;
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
