/// The lines, fields and numbers of a droplet list.
#pragma once

#include "input/lists/request.hpp"

#include <string_view>

namespace meniscus {

using ListFields = std::vector<std::string>;

/// Takes lines from the front of a text.
class ListLines {
public:
    explicit ListLines(std::string_view text) : rest_(text) {}

    [[nodiscard]] bool done() const { return rest_.empty(); }
    /// The lines taken so far.
    [[nodiscard]] int taken() const { return taken_; }
    [[nodiscard]] std::string_view rest() const { return rest_; }
    [[nodiscard]] std::string_view peek() const { return rest_.substr(0, rest_.find('\n')); }

    /// An empty line once the text has ended.
    std::string_view next();
    void skip_blank();

    /// The text of the lines up to the first for which `ends` holds.
    template <class Predicate>
    std::string_view take_until(Predicate ends) {
        const std::string_view start = rest_;
        while (!done() && !ends(peek())) {
            next();
        }
        return start.substr(0, start.size() - rest_.size());
    }

private:
    std::string_view rest_;
    int taken_ = 0;
};

/// Takes rows from the front of a text, with the quoting of RFC 4180. The separator ' ' stands for any run of blanks.
class ListRows {
public:
    ListRows(std::string_view text, char separator) : rest_(text), separator_(separator) {}

    [[nodiscard]] bool done() const { return rest_.empty(); }
    /// The lines taken so far.
    [[nodiscard]] int lines() const { return lines_; }
    [[nodiscard]] bool ended_in_quotes() const { return ended_in_quotes_; }

    /// The next row, without its trailing empty fields. Fields past the limit of columns are dropped.
    ListFields next();

private:
    char take();
    std::string next_field();
    std::string take_quoted();

    std::string_view rest_;
    char separator_;
    int lines_ = 0;
    bool ended_in_quotes_ = false;
};

/// The fields of a text's first row.
[[nodiscard]] ListFields fields_of(std::string_view text, char separator = ' ');

/// A number with a decimal point or comma.
[[nodiscard]] std::optional<double> list_number(std::string field);
[[nodiscard]] std::size_t count_numbers(const ListFields& fields);

/// The value of a text that holds one whole number without a sign.
[[nodiscard]] std::optional<std::size_t> list_count(std::string_view text);

/// Reads the numbers of one list, and tells from all of them together whether their marks are decimal ones.
class ListNumbers {
public:
    explicit ListNumbers(const ListRequest& request) : request_(request) {}

    [[nodiscard]] double read(const std::string& field, const std::string& column, int line);
    /// To call after the last number.
    void check_decimal_mark(char separator) const;

private:
    /// What the numbers seen so far say about one decimal mark.
    struct MarkUse {
        char mark;
        std::string example;
        int line = 0;
        bool is_certain = false;

        void note(const std::string& number, int at_line);
    };

    const ListRequest& request_;
    MarkUse points_{'.', {}};
    MarkUse commas_{',', {}};
};

} // namespace meniscus
