#include "report/table.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>
#include <limits>

namespace meniscus::report {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

class RowReader {
public:
    explicit RowReader(const std::filesystem::path& file) : stream_(file, std::ios::binary) {
        if (!next_line()) {
            return;
        }
        names_.emplace_back();
        bool quoted = false;
        char before = ',';
        for (const char c : line_) {
            quoted = quoted != (c == '"');
            if (c == ',' && !quoted) {
                names_.emplace_back();
            } else if (c != '"' || (quoted && before == '"')) {
                names_.back() += c;
            }
            before = c;
        }
    }

    [[nodiscard]] Table empty_table() const { return {names_, std::vector<std::vector<double>>(names_.size())}; }

    /// Goes on from the first row that begins in the last `bytes` of the file.
    void skip_to_last(std::streamoff bytes) {
        const std::streamoff here = stream_.tellg();
        const std::streamoff end = stream_.seekg(0, std::ios::end).tellg();
        stream_.seekg(std::max(here, end - bytes) - 1);
        next_line();
    }

    bool next(std::vector<double>& row) {
        while (next_line()) {
            row.clear();
            for (std::size_t begin = 0; begin <= line_.size();) {
                const std::size_t end = std::min(line_.find(',', begin), line_.size());
                std::from_chars(line_.data() + begin, line_.data() + end, row.emplace_back(missing));
                begin = end + 1;
            }
            if (row.size() == names_.size()) {
                return true;
            }
        }
        return false;
    }

private:
    /// A line with no end was cut short, perhaps in the middle of a number.
    bool next_line() { return std::getline(stream_, line_) && !stream_.eof(); }

    std::ifstream stream_;
    std::string line_;
    std::vector<std::string> names_;
};

void add_to_each(Samples& samples, int few) {
    const Table& rows = samples.last;
    const bool is_first = samples.first.rows() == 0;
    const std::vector<double>* const numbers = rows.find(rows.find("probe") != nullptr ? "probe" : "droplet");
    for (std::size_t r = 0; r < rows.rows() && (is_first || !samples.each.empty()); ++r) {
        const double place = numbers != nullptr ? (*numbers)[r] : static_cast<double>(r);
        if (!(place >= 0 && place < few)) {
            samples.each.clear();
            return;
        }
        const auto n = static_cast<std::size_t>(place);
        if (n >= samples.each.size()) {
            samples.each.resize(n + 1, {rows.names, std::vector<std::vector<double>>(rows.names.size())});
        }
        for (std::size_t c = 0; c < rows.columns.size(); ++c) {
            samples.each[n].columns[c].push_back(rows.columns[c][r]);
        }
    }
}

/// When there are too many, every second one goes, and their spacing doubles.
void add_snapshot(Samples& samples) {
    constexpr std::size_t most = 6;
    const std::size_t step = samples.mean.rows() - 1;
    std::size_t spacing = 1;
    while (step > most * spacing) {
        spacing *= 2;
    }
    std::vector<Table>& kept = samples.snapshots;
    if (step % spacing == 0) {
        kept.push_back(samples.last);
    }
    if (step == most * spacing) {
        for (std::size_t n = 1; n < kept.size(); ++n) {
            kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(n));
        }
    }
}

/// Takes in the rows of one step, which are in `samples.last`.
void reduce_last(Samples& samples, int few) {
    const Table& rows = samples.last;
    for (std::size_t c = 0; c < rows.columns.size(); ++c) {
        double least = missing;
        double greatest = missing;
        double sum = 0;
        double count = 0;
        for (const double value : rows.columns[c]) {
            if (std::isfinite(value)) {
                least = std::fmin(least, value);
                greatest = std::fmax(greatest, value);
                sum += value;
                ++count;
            }
        }
        samples.least.columns[c].push_back(least);
        samples.mean.columns[c].push_back(least < greatest ? sum / count : least);
        samples.greatest.columns[c].push_back(greatest);
    }
    add_to_each(samples, few);
    add_snapshot(samples);
    if (samples.first.rows() == 0) {
        samples.first = rows;
    }
}

Table read_rows(RowReader& reader) {
    Table table = reader.empty_table();
    for (std::vector<double> row; reader.next(row);) {
        table.add_row(row);
    }
    return table;
}

} // namespace

const std::vector<double>* Table::find(std::string_view name) const {
    const auto position = std::ranges::find(names, name);
    return position == names.end() ? nullptr : &columns[position - names.begin()];
}

void Table::add_column(const std::string& name, std::vector<double> values) {
    names.push_back(name);
    columns.push_back(std::move(values));
}

void Table::remove_column(const std::string& name) {
    if (const auto found = std::ranges::find(names, name); found != names.end()) {
        columns.erase(columns.begin() + (found - names.begin()));
        names.erase(found);
    }
}

void Table::add_row(const std::vector<double>& row) {
    for (std::size_t c = 0; c < columns.size(); ++c) {
        columns[c].push_back(row[c]);
    }
}

Table read_table(const std::filesystem::path& file) {
    RowReader reader(file);
    return read_rows(reader);
}

Table read_last_row(const std::filesystem::path& file) {
    RowReader reader(file);
    reader.skip_to_last(16384);
    Table table = read_rows(reader);
    for (auto& column : table.columns) {
        column.erase(column.begin(), column.end() - (column.empty() ? 0 : 1));
    }
    return table;
}

Samples read_samples(const std::filesystem::path& file, int few) {
    RowReader reader(file);
    const Table empty = reader.empty_table();
    Samples samples{empty, empty, empty, empty, empty, {}, {}};
    for (std::vector<double> row; reader.next(row);) {
        if (samples.last.rows() > 0 && row.front() != samples.last.columns.front().back()) {
            reduce_last(samples, few);
            samples.last = empty;
        }
        samples.last.add_row(row);
    }
    // A last step with fewer rows than the first may be cut short, but nothing tells it from a table that has shrunk.
    if (samples.last.rows() > 0) {
        reduce_last(samples, few);
    }
    return samples;
}

} // namespace meniscus::report
