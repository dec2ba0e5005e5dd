/// The CSV tables of a run, read back.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace meniscus::report {

/// Named columns of one length.
struct Table {
    std::vector<std::string> names;
    std::vector<std::vector<double>> columns;

    [[nodiscard]] std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }
    /// Null if there is no such column.
    [[nodiscard]] const std::vector<double>* find(std::string_view name) const;

    void add_column(const std::string& name, std::vector<double> values);
    /// If there is one of that name.
    void remove_column(const std::string& name);
    void add_row(const std::vector<double>& row);
};

/// A missing file gives an empty table, and a cell that is no number gives NaN. Rows that a killed run left incomplete
/// are passed over.
[[nodiscard]] Table read_table(const std::filesystem::path& file);

/// The last row of a table alone, which is quick however long the table is.
[[nodiscard]] Table read_last_row(const std::filesystem::path& file);

/// A table that has several rows for each step, such as droplets.csv or a profile, reduced as it is read.
struct Samples {
    /// A row for each step: the least, mean and greatest of the finite values in each column.
    Table least;
    Table mean;
    Table greatest;
    /// The rows of the first step and of the last.
    Table first;
    Table last;
    /// The rows of each droplet or probe, by its number, or else the first, second, ... row of every step. Nothing if
    /// that would be more than a few.
    std::vector<Table> each;
    /// The rows of a few evenly spaced steps, from the first on.
    std::vector<Table> snapshots;
};

[[nodiscard]] Samples read_samples(const std::filesystem::path& file, int few = 8);

} // namespace meniscus::report
