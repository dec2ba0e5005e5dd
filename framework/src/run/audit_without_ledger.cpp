/// Releases 1.0.0 and 1.1.0 kept no ledger. Their tables are checked for their form, against one another, and against
/// the metrics in the checkpoint; their frames against the times that the writer kept.
#include "input/document.hpp"
#include "level_sets/window.hpp"
#include "run/audit.hpp"
#include "run/summary.hpp"
#include "text/text.hpp"

#include <storage/hdf5.hpp>
#include <storage/together.hpp>

#include <fmt/format.h>

#include <cmath>
#include <fstream>

namespace meniscus {
namespace {

constexpr const char* diagnostics_name = "diagnostics.csv";
constexpr const char* droplets_name = "droplets.csv";
constexpr const char* events_name = "events.csv";
constexpr const char* crossings_name = "crossings.csv";

/// A table up to the checkpoint.
struct Survey {
    struct Rows {
        Index count = 0;
        std::vector<std::string> first;
    };

    TableRecord record;
    std::vector<std::string> header;
    std::map<Index, Rows> by_step;
    /// Of a list of events: how many droplets those after step 0 have added.
    Index droplets_gained = 0;
    /// To follow the file's name.
    std::string fault;

    /// NaN if it has no such column.
    [[nodiscard]] double value(const Rows& rows, const std::string& column) const {
        const auto found = std::ranges::find(header, column);
        return found == header.end() ? std::nan("")
                                     : parse_number(rows.first[found - header.begin()]).value_or(std::nan(""));
    }
};

Survey survey_table(const std::filesystem::path& file, Index last_step) {
    Survey survey;
    survey.record.adopted = true;
    std::ifstream stream(file, std::ios::binary);
    Index step = 0;
    Index number = 1;
    std::string line;
    for (; survey.fault.empty() && std::getline(stream, line) && !stream.eof(); ++number) {
        const auto cells = split(line, ',');
        const double own_step = parse_number(cells.front()).value_or(-1);
        if (line.find_first_of("\r\";") != std::string::npos || (number == 1 && !line.starts_with("step,time"))) {
            survey.fault = "has been saved by another program: its header, separators, quotes or line ends differ";
        } else if (number == 1) {
            survey.header.assign(cells.begin(), cells.end());
            survey.record.add(line);
        } else if (cells.size() != survey.header.size() || own_step < static_cast<double>(step) ||
                   line.find('E') != std::string::npos) {
            survey.fault = fmt::format("has been changed or sorted, as line {} shows", number);
        } else if (step = static_cast<Index>(own_step); step <= last_step) {
            if (Survey::Rows& rows = survey.by_step[step]; rows.count++ == 0) {
                rows.first.assign(cells.begin(), cells.end());
            }
            if (file.filename() == events_name && step > 0 && cells.at(3) != "-1") {
                survey.droplets_gained += cells[2] == "enter" || cells[2] == "split" ? 1 : -1;
            }
            survey.record.add(line);
        }
    }
    // A kill may cut a row, but only one after the checkpoint.
    const std::size_t comma = stream.eof() ? line.find(',') : std::string::npos;
    const bool is_cut =
        comma != std::string::npos && parse_number(line.substr(0, comma)) <= static_cast<double>(last_step);
    if ((survey.header.empty() || is_cut) && survey.fault.empty()) {
        survey.fault = present(file) ? "is cut short" : "is gone";
    }
    return survey;
}

/// Whether a file has the header of a table somewhere, in any encoding and form, or is cut before the end of that.
bool resembles_table(const std::filesystem::path& file) {
    std::string text = storage::File(file, storage::File::Mode::read).read_all();
    std::erase_if(text, [](char c) { return std::string_view("\0\",;\t", 5).find(c) != std::string_view::npos; });
    return text.find("steptime") != std::string::npos || std::string_view("steptime").starts_with(text);
}

std::string lacks_rows(Index step) {
    return fmt::format("lacks rows of step {}, or has too many", step);
}

class Inspector {
public:
    Inspector(const OutputFolder& folder, const Checkpoint& checkpoint)
        : folder_(folder), state_(read_state(checkpoint, {})), summary_(Summary::parse(checkpoint.summary)),
          pipeline_(parse_document(checkpoint.pipeline)) {}

    /// Returns the frames that seem intact.
    std::vector<std::string> inspect(Audit& audit) {
        for (const std::string& name : table_names()) {
            tables_[name] = survey_table(folder_.path() / name, summary_.steps);
        }
        if (const auto found = tables_.find(diagnostics_name); found != tables_.end() && found->second.fault.empty()) {
            Survey& diagnostics = found->second;
            diagnostics.fault = fault_of_diagnostics(diagnostics);
            for (auto& [name, table] : tables_) {
                if (diagnostics.fault.empty() && table.fault.empty()) {
                    table.fault = fault_beside(diagnostics, name, table);
                }
            }
        }
        for (const auto& [name, table] : tables_) {
            if (table.fault.empty()) {
                audit.ledger.tables[name] = table.record;
                continue;
            }
            audit.losses.push_back(name + ' ' + table.fault);
            audit.removed.push_back(name);
            if (present(folder_.path() / name)) {
                audit.set_aside.push_back(name);
            }
        }
        std::vector<std::string> frames = intact_frames(audit.losses);
        audit.is_alone = !folder_.holds_results() && tables_.empty() && frames.empty();
        if (audit.is_alone) {
            audit.losses = {"its earlier tables and frames are not here"};
        } else {
            audit.warnings.emplace_back(
                "the checkpoint is of a release that kept no checksums of its tables and frames. "
                "Their form and length are checked, but an edit within them could pass.");
        }
        return frames;
    }

private:
    /// A manifest is in the order of writing. A restart also listed tables that it only looked for.
    [[nodiscard]] bool dates_from_start(const std::string& name) const {
        const auto& listed = folder_.listed();
        return std::ranges::find(listed, name) < std::ranges::find(listed, files::checkpoint);
    }

    [[nodiscard]] std::vector<std::string> table_names() const {
        std::vector<std::string> names = folder_.listed();
        if (names.empty()) {
            for (const auto& entry : std::filesystem::directory_iterator(folder_.path())) {
                names.push_back(entry.path().filename());
            }
        }
        std::erase_if(names, [&](const std::string& name) {
            const bool is_usual = name == diagnostics_name || name == droplets_name || name == events_name;
            if (!name.ends_with(".csv") || !present(folder_.path() / name)) {
                return !name.ends_with(".csv") || !dates_from_start(name);
            }
            return !is_usual && !resembles_table(folder_.path() / name);
        });
        return names;
    }

    /// Those that the checkpoint lists.
    [[nodiscard]] Index level_sets() const {
        return std::ssize(state_->numbers("fields/level_set/windows")) / Index{std::tuple_size_v<Window::Numbers>};
    }

    /// NaN if the checkpoint has none of that name.
    [[nodiscard]] double metric(const std::string& name) const {
        const auto found = std::ranges::find(summary_.metrics, name, &Measurements::Value::name);
        return found == summary_.metrics.end() ? std::nan("") : found->value;
    }

    [[nodiscard]] std::string fault_of_diagnostics(const Survey& table) const {
        if (!std::isfinite(metric("step"))) {
            return "";
        }
        const auto last = table.by_step.find(static_cast<Index>(metric("step")));
        if (last == table.by_step.end()) {
            return lacks_rows(static_cast<Index>(metric("step")));
        }
        if (dates_from_start(diagnostics_name) && !table.by_step.contains(0)) {
            return lacks_rows(0);
        }
        for (const std::string& column : table.header) {
            if (std::isfinite(metric(column)) && table.value(last->second, column) != metric(column)) {
                return fmt::format("has been rounded or edited: its '{}' of step {} is not the run's", column,
                                   last->first);
            }
        }
        // The rows of droplets show a gap surely, whereas a restart may have changed the interval.
        if (const auto droplets = tables_.find(droplets_name);
            droplets != tables_.end() && !droplets->second.by_step.empty()) {
            for (const auto& entry : droplets->second.by_step) {
                if (!table.by_step.contains(entry.first)) {
                    return lacks_rows(entry.first);
                }
            }
            return "";
        }
        const double interval =
            parse_number(Value(pipeline_).at("output").at("diagnostics_every").text()).value_or(std::nan(""));
        double before = std::nan("");
        for (const auto& [step, rows] : table.by_step) {
            if (table.value(rows, "time") - table.value(rows, "dt") - before > interval) {
                return fmt::format("lacks rows before step {}", step);
            }
            before = table.value(rows, "time");
        }
        return "";
    }

    [[nodiscard]] std::string fault_beside(const Survey& diagnostics, const std::string& name,
                                           const Survey& table) const {
        for (const auto& [step, rows] : table.by_step) {
            const auto sample = diagnostics.by_step.find(step);
            if (sample != diagnostics.by_step.end() &&
                table.value(rows, "time") != diagnostics.value(sample->second, "time")) {
                return fmt::format("has been rounded or edited: its time of step {} is not the run's", step);
            }
        }
        if (diagnostics.by_step.empty()) {
            return "";
        }
        if (name == events_name || name == crossings_name) {
            return lacks_events(diagnostics, name, table) ? "lacks rows, or has too many" : "";
        }
        // These have as many rows in each sample, unless droplets come and go.
        if (name != droplets_name && name != "probes.csv" && !name.starts_with("profiles_")) {
            return "";
        }
        const Index least = name == droplets_name && level_sets() == 0 ? 0 : 1;
        const Index usual = table.by_step.empty() ? least : table.by_step.begin()->second.count;
        const bool is_whole = !name.starts_with("profiles_") && dates_from_start(name);
        for (const auto& [step, sample] : diagnostics.by_step) {
            const auto rows = table.by_step.find(step);
            const double droplets = name == droplets_name ? diagnostics.value(sample, "droplet_count") : std::nan("");
            const Index due = std::isfinite(droplets) ? static_cast<Index>(droplets) : usual;
            const bool has_begun = is_whole || (!table.by_step.empty() && step >= table.by_step.begin()->first);
            if (has_begun && due != (rows == table.by_step.end() ? 0 : rows->second.count)) {
                return lacks_rows(step);
            }
        }
        return "";
    }

    /// The events must account for the droplets that there are, and the crossings for those that were counted.
    [[nodiscard]] bool lacks_events(const Survey& diagnostics, const std::string& name, const Survey& table) const {
        if (name == crossings_name) {
            return dates_from_start(name) && static_cast<double>(table.record.lines - 1) < metric("passed");
        }
        const double first = diagnostics.value(diagnostics.by_step.begin()->second, "droplet_count");
        return dates_from_start(name) && std::isfinite(first) &&
               static_cast<Index>(first) + table.droplets_gained != level_sets();
    }

    [[nodiscard]] std::vector<std::string> intact_frames(std::vector<std::string>& losses) const {
        std::vector<double> times;
        for (const Value& stage : Value(pipeline_).at("stages").entries()) {
            if (const std::string kept = "stages/" + stage.key() + "/hdf5-writer/kept/times"; state_->has(kept)) {
                times = state_->numbers(kept);
            }
        }
        std::vector<std::string> names;
        for (std::size_t frame = 0; frame < times.size(); ++frame) {
            const std::string name = storage::frame_name(frame);
            if (has_time(folder_.path() / name, times[frame])) {
                names.push_back(name);
            } else if (folder_.lists(name) || present(folder_.path() / name)) {
                losses.push_back(fate_of(folder_.path(), name));
            }
        }
        return names;
    }

    /// The library refuses a file that is cut short.
    [[nodiscard]] static bool has_time(const std::filesystem::path& frame, double time) {
        try {
            return storage::Hdf5Reader(frame).attribute("time").at(0) == time;
        } catch (const RunError&) {
            return false;
        }
    }

    const OutputFolder& folder_;
    std::unique_ptr<StateReader> state_;
    Summary summary_;
    Node pipeline_;
    std::map<std::string, Survey> tables_;
};

} // namespace

Audit audit_without_ledger(const OutputFolder& folder, const Checkpoint& checkpoint) {
    Audit audit;
    std::vector<std::string> frames;
    storage::on_root(folder.ranks(), [&] { frames = Inspector(folder, checkpoint).inspect(audit); });
    audit.ledger.add_frames(folder.path(), frames, folder.ranks());
    return audit;
}

} // namespace meniscus
