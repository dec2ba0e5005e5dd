/// What the plugin "python" takes from the native module.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::python {

struct Host {
    void (*describe)(Description&, const InputFile& script);
    Stage* (*create)(const Setup&, const InputFile& script);
};

} // namespace meniscus::python

/// Starts Python, unless the program is Python, with `packages` first on its path. Throws InputError.
extern "C" [[gnu::visibility("default")]] const meniscus::python::Host* meniscus_python_host(const char* packages);
