/// The names of metrics.
#pragma once

#include <string>

namespace meniscus::study {

/// "max(v)" is the function "max" of "v"; "v" has no function.
struct MetricName {
    std::string function;
    std::string argument;

    explicit MetricName(const std::string& text) : argument(text) {
        if (const std::size_t open = text.find('('); open != std::string::npos && text.ends_with(')')) {
            function = text.substr(0, open);
            argument = text.substr(open + 1, text.size() - open - 2);
        }
    }

    /// Whether it comes from several variants of a series.
    [[nodiscard]] bool of_series() const { return function == "order" || function == "difference"; }
};

inline std::string order_of(const std::string& metric) {
    return "order(" + metric + ")";
}

inline std::string difference_of(const std::string& metric) {
    return "difference(" + metric + ")";
}

} // namespace meniscus::study
