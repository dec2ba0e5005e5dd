/// Steps and samples, but for their fields.
#include "bindings.hpp"

namespace meniscus::python {

void bind_steps(py::module_& module) {
    py::class_<Event>(module, "Event").def("facts", [](const Event& event) {
        return py::make_tuple(static_cast<int>(event.kind), event.droplet, event.other, event.volume);
    });
    py::class_<Column>(module, "Column")
        .def(py::init([](std::string name, const Numbers& values) {
            return Column{std::move(name), vector_of(values)};
        }))
        .def_readonly("name", &Column::name)
        .def_property_readonly("values", [](const Column& column) { return array_of(column.values); });
    py::class_<Measurements::Value>(module, "Value")
        .def_readonly("name", &Measurements::Value::name)
        .def_readonly("value", &Measurements::Value::value);
    py::class_<Measurements::Table>(module, "Table")
        .def_readonly("name", &Measurements::Table::name)
        .def_readonly("columns", &Measurements::Table::columns);
    py::class_<Measurements>(module, "Measurements")
        .def_readonly("diagnostics", &Measurements::diagnostics)
        .def_readonly("metrics", &Measurements::metrics)
        .def_readonly("droplets", &Measurements::droplets)
        .def_readonly("tables", &Measurements::tables);

    py::class_<TimeStep>(module, "TimeStep")
        .def("limit",
             [](TimeStep& self, std::string_view name, double dt, double damped) { self.limit(name, dt, damped); });
    py::class_<Step>(module, "Step")
        .def("problem", &Step::problem, py::return_value_policy::reference)
        .def("number", &Step::number)
        .def("time", &Step::time)
        .def("dt", &Step::dt)
        .def("previous_dt", &Step::previous_dt)
        .def("transport_dt", &Step::transport_dt)
        .def("peak_velocity", &Step::peak_velocity)
        .def("implicit_viscosity", &Step::implicit_viscosity)
        // Only the name counts in these two.
        .def("has", [](const Step& step, const std::string& name) { return step.has(Field<ScalarField>{name}); })
        .def("refresh", [](const Step& step, const std::string& name, int reach) {
            step.refresh(Field<ScalarField>{name}, Reach{reach});
        });
    py::class_<Sample, Step>(module, "Sample")
        .def("report", &Sample::report)
        .def("offer", &Sample::offer)
        .def("report_metric", &Sample::report_metric)
        .def("report_droplets", &Sample::report_droplets)
        .def("report_table", &Sample::report_table)
        .def("measurements", &Sample::measurements)
        .def("events", [](const Sample& sample) { return std::vector(sample.events().begin(), sample.events().end()); })
        .def("diagnostics_due", &Sample::diagnostics_due)
        .def("fields_due", &Sample::fields_due)
        .def("output_path", &Sample::output_path);
}

} // namespace meniscus::python
