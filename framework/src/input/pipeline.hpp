/// Reading and validating a pipeline.
#pragma once

#include "pipeline/pipeline.hpp"

namespace meniscus {

/// Reads a file, given by its path or its shipped name, with `--set` overrides. Throws InputError.
[[nodiscard]] Pipeline load_pipeline(const std::string& file, const std::vector<std::string>& overrides,
                                     const Catalog& catalog, const RunFinder& find_run = {});

/// The same from text, for the test bench: `format`, `boundaries` and `time` may be left out.
[[nodiscard]] Pipeline parse_pipeline(const std::string& text, const std::vector<std::string>& overrides,
                                      const Catalog& catalog);

} // namespace meniscus
