/// Descriptions, parameters, the grid and the problem.
#include "bindings.hpp"

namespace meniscus::python {
namespace {

/// The positions of a parameter's types in ParameterValue.
using ParameterTypes = std::make_index_sequence<std::variant_size_v<ParameterValue>>;

template <std::size_t... Type>
void add_parameter(Description& d, std::size_t type, const std::string& name, const std::string& meaning,
                   const py::dict& traits, std::index_sequence<Type...> /*types*/) {
    const auto add = [&]<class T>(std::type_identity<T>) {
        Parameter& parameter = d.parameter<T>(name, meaning);
        if (traits.contains("default")) {
            parameter.value = traits["default"].cast<T>();
            parameter.required = false;
        }
        parameter.choices = traits["choices"].cast<std::vector<std::string>>();
        std::tie(parameter.minimum, parameter.maximum, parameter.minimum_excluded) =
            traits["bounds"].cast<std::tuple<double, double, bool>>();
    };
    const auto add_if = [&](bool is_chosen, auto identity) {
        if (is_chosen) {
            add(identity);
        }
    };
    (add_if(type == Type, std::type_identity<std::variant_alternative_t<Type, ParameterValue>>{}), ...);
}

template <std::size_t... Type>
py::object parameter_of(const Setup& setup, std::size_t type, const std::string& name,
                        std::index_sequence<Type...> /*types*/) {
    py::object value;
    ((value = type == Type ? py::cast(setup.parameter<std::variant_alternative_t<Type, ParameterValue>>(name)) : value),
     ...);
    return value;
}

void bind_description(py::module_& module) {
    using Flag = Description& (Description::*)();
    py::class_<Port>(module, "Port")
        .def_readwrite("precedence", &Port::precedence)
        .def_readwrite("required", &Port::required)
        .def_readwrite("output", &Port::output)
        .def_readwrite("centered", &Port::centered);
    py::class_<Description>(module, "Description")
        .def("role", [](Description& d, const std::string& role) { d.role(role); })
        .def("summary", [](Description& d, const std::string& summary) { d.summary(summary); })
        .def("say",
             [](Description& d, const std::string& flag) {
                 const std::map<std::string, Flag> flags{{"outside_steps", &Description::outside_steps},
                                                         {"solves_viscosity", &Description::solves_viscosity},
                                                         {"yields_viscosity", &Description::yields_viscosity},
                                                         {"follows_droplets", &Description::follows_droplets},
                                                         {"knows_devices", &Description::knows_devices}};
                 (d.*flags.at(flag))();
             })
        .def("parameter",
             [](Description& d, std::size_t type, const std::string& name, const std::string& meaning,
                const py::dict& traits) { add_parameter(d, type, name, meaning, traits, ParameterTypes{}); })
        .def(
            "port",
            [](Description& d, const std::string& name, int kind, int access, int reach) -> Port& {
                Port& port = d.reads(Field<ScalarField>{name}, Reach{reach});
                port.kind = static_cast<FieldKind>(kind);
                port.access = static_cast<Access>(access);
                return port;
            },
            py::return_value_policy::reference);
}

/// The core reads and writes these through the pointers that `Setup::keep` gives it.
template <class T>
struct Kept {
    T value{};
};

void bind_kept(py::module_& module) {
    py::class_<Kept<double>>(module, "KeptNumber")
        .def(py::init())
        .def_readwrite("value", &Kept<double>::value)
        .def("attach",
             [](Kept<double>& kept, const Setup& setup, const std::string& name) { setup.keep(name, kept.value); });
    using List = Kept<std::vector<double>>;
    py::class_<List>(module, "KeptList")
        .def(py::init())
        .def_property(
            "value", [](const List& kept) { return array_of(kept.value); },
            [](List& kept, const Numbers& numbers) { kept.value = vector_of(numbers); })
        .def("attach", [](List& kept, const Setup& setup, const std::string& name) { setup.keep(name, kept.value); });
    using Map = Kept<ByDroplet<double>>;
    py::class_<Map>(module, "KeptByDroplet")
        .def(py::init())
        .def_readwrite("value", &Map::value)
        .def("attach", [](Map& kept, const Setup& setup, const std::string& name, std::optional<int> inheritance) {
            if (inheritance) {
                setup.keep(name, kept.value, static_cast<Inheritance>(*inheritance));
            } else {
                setup.keep(name, kept.value);
            }
        });
}

void bind_problem(py::module_& module) {
    py::class_<Ranks>(module, "Ranks")
        .def_property_readonly("rank", &Ranks::rank)
        .def_property_readonly("count", &Ranks::count)
        .def("reduce", [](const Ranks& ranks, const Numbers& numbers, int reduction) {
            using Reduce = void (Ranks::*)(std::span<double>) const;
            constexpr std::array<Reduce, 3> reductions{&Ranks::sum, &Ranks::max, &Ranks::min};
            std::vector<double> values = vector_of(numbers);
            (ranks.*reductions.at(reduction))(values);
            return array_of(values);
        });
    module.def("grid_facts", [](const Grid& grid) {
        return py::make_tuple(grid.dimension(), grid.spacing(), grid.origin(), grid.whole().high, grid.local().low,
                              grid.local().high, std::array{grid.periodic(0), grid.periodic(1), grid.periodic(2)},
                              Ranks(grid.ranks()));
    });
    module.def("problem_facts", [](const Problem& problem) {
        const auto [ambient, droplet, sigma] = problem.fluids.value_or(Fluids{});
        const std::array fluids{ambient.density, ambient.viscosity, droplet.density, droplet.viscosity, sigma};
        return py::make_tuple(problem.fluids ? py::cast(fluids) : py::none(), problem.gravity, problem.buoyancy_only,
                              problem.level_sets, problem.end_time);
    });
    py::class_<Grid>(module, "Grid");       // NOLINT(*-unused-raii): it registers the type.
    py::class_<Problem>(module, "Problem"); // NOLINT(*-unused-raii)
}

} // namespace

void bind_setup(py::module_& module) {
    py::class_<Expression>(module, "Expression")
        .def(py::init<std::string>())
        .def_property_readonly("text", &Expression::text)
        .def("at", py::vectorize([](const Expression* formula, double x, double y, double z, double t) {
                 return (*formula)({x, y, z}, t);
             }));
    py::class_<InputFile>(module, "InputFile").def_property_readonly("bytes", [](const InputFile& file) {
        return py::bytes(*file.bytes);
    });
    bind_problem(module);
    bind_description(module);
    py::class_<Setup>(module, "Setup")
        .def("grid", &Setup::grid, py::return_value_policy::reference)
        .def("problem", &Setup::problem, py::return_value_policy::reference)
        .def("parameter", [](const Setup& setup, std::size_t type,
                             const std::string& name) { return parameter_of(setup, type, name, ParameterTypes{}); })
        .def("implicit_viscosity", &Setup::implicit_viscosity)
        .def("require_distance", &Setup::require_distance)
        .def("reserve_fields", &Setup::reserve_fields)
        .def("warn", &Setup::warn);
    bind_kept(module);
}

} // namespace meniscus::python
