/// The module meniscus._native. It is private to the package, whose classes give it types, checks and words.
#pragma once

#include <meniscus/bench.hpp>

#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace meniscus::python {

namespace py = pybind11;

using Numbers = py::array_t<double, py::array::c_style | py::array::forcecast>;

[[nodiscard]] inline std::vector<double> vector_of(const Numbers& numbers) {
    return {numbers.data(), numbers.data() + numbers.size()};
}

[[nodiscard]] inline py::array array_of(const std::vector<double>& values) {
    return Numbers(std::ssize(values), values.data());
}

void bind_setup(py::module_& module);
void bind_fields(py::module_& module);
void bind_steps(py::module_& module);
void bind_bench(py::module_& module);

} // namespace meniscus::python
