/// What the command's exit status means.
#pragma once

namespace meniscus::exit_status {

inline constexpr int done = 0;
inline constexpr int bad_input = 2;
inline constexpr int failed = 3;
/// A study had a failed variant, or missed an expectation.
inline constexpr int shortfall = 4;
/// The signal's number is added to it.
inline constexpr int signalled = 128;

} // namespace meniscus::exit_status
