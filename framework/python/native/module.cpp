#include "bindings.hpp"

PYBIND11_MODULE(_native, module) {
    using namespace meniscus::python;
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        const auto raise = [](const char* type, const std::exception& error) {
            PyErr_SetString(py::module_::import("meniscus.errors").attr(type).ptr(), error.what());
        };
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const meniscus::InputError& error) {
            raise("InputError", error);
        } catch (const meniscus::RunError& error) {
            raise("RunError", error);
        }
    });
    bind_setup(module);
    bind_steps(module);
    bind_fields(module);
    bind_bench(module);
}
