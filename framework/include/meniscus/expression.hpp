/// Formulas that users write in pipeline files.
#pragma once

#include <meniscus/box.hpp>

#include <map>
#include <memory>
#include <string>

namespace meniscus {

/// A formula in `x`, `y`, `z`, `t`, `pi` and the pipeline's parameters. Copies share one parser, so use them from one
/// thread.
class Expression {
public:
    /// The constant 0.
    Expression() = default;
    /// The same, as the default of a parameter that may be left out.
    [[nodiscard]] static Expression absent();

    /// Throws InputError if the text is no formula or uses an unknown name.
    explicit Expression(const std::string& text, const std::map<std::string, double>& constants = {});

    /// The same, and the formula may use `droplet` too.
    [[nodiscard]] static Expression by_droplet(const std::string& text, const std::map<std::string, double>& constants);

    [[nodiscard]] double operator()(const Vector& position, double time = 0) const;
    [[nodiscard]] double operator()(const Vector& position, double time, int droplet) const;

    [[nodiscard]] bool is_absent() const { return text_.empty(); }

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] bool depends_on_time() const;
    [[nodiscard]] bool depends_on_position() const;

private:
    struct Parser;
    void compile(const std::string& text, const std::map<std::string, double>& constants, bool knows_droplet);

    std::string text_ = "0";
    std::shared_ptr<Parser> parser_;
};

} // namespace meniscus
