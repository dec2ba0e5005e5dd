/// Any bytes are either refused with an InputError, or give a document and a pipeline that read back as themselves.
#include "input/pipeline.hpp"
#include "input/document.hpp"
#include "sandbox.hpp"

#include <meniscus/error.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace meniscus;
    const auto overrides = fuzz::mount(data, size, {"main.yaml", "base.yaml", "list.csv"});
    const Catalog catalog;
    Node document;
    std::string resolved;
    try {
        document = read_document("main.yaml");
        resolved = load_pipeline("main.yaml", overrides, catalog).resolved;
    } catch (const InputError&) {
        resolved.clear();
    }
    fuzz::require_same(one_line(document), one_line(parse_document(emit(document))));
    if (!resolved.empty()) {
        fuzz::require_same(resolved, parse_pipeline(resolved, {}, catalog).resolved);
    }
    return 0;
}
