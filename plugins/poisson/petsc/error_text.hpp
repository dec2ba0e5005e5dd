/// The text of a PETSc error, in any version of PETSc.
#pragma once

#include <string>

namespace meniscus::petsc {

/// The message of the call that failed, or else that of its code. `look_up` is PetscErrorMessage, whose `Text` is
/// `char*` before PETSc 3.25 and `const char*` from then on.
template <class Code, class Text>
[[nodiscard]] std::string error_text(Code code, Code (*look_up)(Code, const char**, Text*)) {
    const char* general = nullptr;
    Text specific = nullptr;
    static_cast<void>(look_up(code, &general, &specific));
    const char* const cause = specific != nullptr && *specific != '\0' ? specific : general;
    return cause != nullptr ? std::string(cause) : "error " + std::to_string(static_cast<int>(code));
}

} // namespace meniscus::petsc
