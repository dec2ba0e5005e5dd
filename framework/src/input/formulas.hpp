/// Reads values that may be formulas in a file's `parameters`.
#pragma once

#include "input/document.hpp"

#include <meniscus/expression.hpp>

#include <map>
#include <set>

namespace meniscus {

class Formulas {
public:
    /// Evaluates a `parameters` map, whose entries may use one another in any order.
    explicit Formulas(const std::optional<Value>& parameters = {});

    [[nodiscard]] const std::map<std::string, double>& parameters() const { return values_; }
    /// Whether any formula read so far names the parameter.
    [[nodiscard]] bool was_used(const std::string& name) const { return used_.contains(name); }

    /// A finite number.
    [[nodiscard]] double number(const Value& value);
    [[nodiscard]] double positive(const Value& value);
    [[nodiscard]] double at_least(const Value& value, double minimum);
    [[nodiscard]] Index integer(const Value& value, Index minimum, Index maximum);
    [[nodiscard]] Vector vector(const Value& value, int dimension);
    [[nodiscard]] Vector positive_vector(const Value& value, int dimension);

    /// A formula that may also use x, y, z and t, and if asked, droplet.
    [[nodiscard]] Expression field(const Value& value, bool by_droplet = false);
    /// One such for each axis.
    [[nodiscard]] std::array<Expression, 3> fields(const Value& value, int dimension);

private:
    [[nodiscard]] double parameter(const std::string& name, const Value& user);

    std::map<std::string, Value> definitions_;
    std::map<std::string, double> values_;
    std::set<std::string> used_;
    /// The parameters whose values wait for one another, outermost first.
    std::vector<std::string> pending_;
};

/// The items of a list that has one for each axis.
[[nodiscard]] std::vector<Value> components(const Value& value, int dimension);

/// The first `dimension` numbers or formulas as a list.
template <class Values>
[[nodiscard]] Node list_of(const Values& values, int dimension) {
    Node list = Node::list();
    for (int axis = 0; axis < dimension; ++axis) {
        if constexpr (std::is_same_v<typename Values::value_type, Expression>) {
            list.children.push_back(Node::scalar(values[axis].text()));
        } else {
            list.children.push_back(Node::number(values[axis]));
        }
    }
    return list;
}

[[nodiscard]] Node map_of(std::vector<std::pair<std::string, Node>> entries);

} // namespace meniscus
