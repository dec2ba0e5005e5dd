#include "bindings.hpp"

namespace meniscus::python {
namespace {

/// Calls `body(field, formula)` with the types of a kind of field that takes a formula.
template <class Body>
double with_formula(const std::string& name, int kind, const py::function& formula, Body body) {
    switch (static_cast<FieldKind>(kind)) {
    case FieldKind::scalar:
        return body(Field<ScalarField>{name}, formula.cast<Bench::ScalarFormula>());
    case FieldKind::vector:
        return body(Field<VectorField>{name}, formula.cast<Bench::VectorFormula>());
    case FieldKind::level_sets:
        return body(Field<LevelSets>{name}, formula.cast<Bench::DropletFormula>());
    case FieldKind::band:
        return body(Field<BandField>{name}, formula.cast<Bench::DropletFormula>());
    default:
        throw InputError("'" + name + "' is not of a kind that takes a formula here.");
    }
}

void fill_on_bench(Bench& bench, const std::string& name, int kind, const py::function& function) {
    if (static_cast<FieldKind>(kind) == FieldKind::material) {
        bench.fill(Field<MaterialField>{name}, function.cast<Bench::ScalarFormula>());
        return;
    }
    with_formula(name, kind, function, [&](auto field, const auto& formula) {
        bench.fill(field, formula);
        return 0.0;
    });
}

} // namespace

void bind_bench(py::module_& module) {
    py::class_<Bench>(module, "Bench")
        .def(py::init<std::string, std::vector<std::string>>())
        .def("grid", &Bench::grid, py::return_value_policy::reference)
        .def("time", &Bench::time)
        .def("warnings", &Bench::warnings)
        .def("fill", fill_on_bench)
        .def("error",
             [](Bench& bench, const std::string& name, int kind, const py::function& function) {
                 return with_formula(name, kind, function,
                                     [&](auto field, const auto& formula) { return bench.error(field, formula); });
             })
        .def("advance", &Bench::advance)
        .def("run_until", &Bench::run_until)
        .def("measurements", py::overload_cast<>(&Bench::measure))
        .def("measure", py::overload_cast<std::string_view>(&Bench::measure))
        .def("measure_droplets", &Bench::measure_droplets)
        .def("limits", [](Bench& bench) {
            const TimeStep step = bench.limits();
            std::vector<std::pair<std::string, double>> limits;
            for (const TimeStep::Limit& limit : step.limits()) {
                limits.emplace_back(limit.name, limit.dt);
            }
            return limits;
        });
}

} // namespace meniscus::python
