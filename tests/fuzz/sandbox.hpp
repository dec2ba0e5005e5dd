/// The fuzzers' world: files held in memory, and a few made-up plugins.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace meniscus::fuzz {

/// Cuts the input at each line "====". The first parts become the only files that exist, under the given names.
/// The rest are returned, to serve as `--set` overrides.
std::vector<std::string> mount(const std::uint8_t* data, std::size_t size, const std::vector<std::string>& names);

/// Ends the program, and so reports the input, if a text did not read back as it should.
void require_same(const std::string& written, const std::string& read_back);

} // namespace meniscus::fuzz
