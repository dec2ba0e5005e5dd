/// Finding the state that `initial.from` names.
#pragma once

#include "catalog/catalog.hpp"
#include "pipeline/earlier_run.hpp"

namespace meniscus {

/// All ranks use it alike. The catalog must outlive what it finds.
[[nodiscard]] RunFinder run_finder(const Catalog& catalog, const Ranks& ranks);

/// The same for a run that writes to `folder`, and so may not start from there. If it restarts from a checkpoint of its
/// own, it does without the other run, which may have gone or changed since.
[[nodiscard]] RunFinder run_finder(const Catalog& catalog, const Ranks& ranks, const std::filesystem::path& folder,
                                   bool resumes);

} // namespace meniscus
