/// The one way to muparser, so that formulas have the same rules in pipelines and in studies.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <variant>

namespace mu {
class Parser;
}

namespace meniscus {

class CompiledFormula {
public:
    /// What a name stands for: a constant, or a variable that outlives the formula.
    using Meaning = std::variant<double, double*>;

    /// Throws InputError, without a place in a file, if the text is no formula. `meaning_of` may throw it too.
    CompiledFormula(const std::string& text, const std::function<Meaning(const std::string&)>& meaning_of);
    ~CompiledFormula();

    /// With the constants' values in it, so that it stands alone in a resolved pipeline and a checkpoint.
    [[nodiscard]] const std::string& text() const { return text_; }

    /// With the variables as they are now.
    [[nodiscard]] double value() const;

private:
    std::string text_;
    std::unique_ptr<mu::Parser> parser_;
};

} // namespace meniscus
