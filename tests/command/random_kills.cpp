/// SIGKILL at moments that nothing in the program chooses. Where they fall depends on the machine; the result may not.
#include "workspace.hpp"

#include <algorithm>
#include <csignal>
#include <random>
#include <thread>

using namespace meniscus::testing;

namespace {

const std::string command = "run emulsion.yaml --out out --no-report --resume ";

std::uintmax_t rows_written(const Workspace& workspace) {
    std::error_code absent;
    const std::uintmax_t size = std::filesystem::file_size(workspace / "out/diagnostics.csv", absent);
    return absent ? 0 : size;
}

bool has_draft(const Workspace& workspace, const std::string& folder) {
    std::error_code absent;
    return std::ranges::any_of(std::filesystem::directory_iterator(workspace / folder, absent),
                               [](const auto& entry) { return entry.path().string().ends_with(".h5.draft"); });
}

/// Each sitting gets a little further than the last. Then one in three is killed as soon as it begins a checkpoint, one
/// as it begins a frame, and one after a random time. Before every fifth, another is killed as it starts up.
void kill_often(int kills, const std::string& options) {
    const Workspace reference;
    const Workspace victim;
    for (const Workspace* workspace : {&reference, &victim}) {
        std::filesystem::copy_file(TEST_FOLDER "/emulsion.yaml", *workspace / "emulsion.yaml");
    }
    expect(reference.meniscus(command + options), 0);

    std::mt19937 random(2018);
    const auto pause = [&](unsigned most) { std::this_thread::sleep_for(std::chrono::microseconds(random() % most)); };
    int killed = 0;
    int in_mid_write = 0;
    for (int sitting = 1; killed < kills; ++sitting) {
        if (sitting % 5 == 1) {
            const Process early(victim, command + options);
            pause(100'000);
        }
        Process process(victim, command + options);
        const std::uintmax_t goal =
            std::max(rows_written(victim) + 1, rows_written(reference) * (killed + 1) / (2 * kills));
        process.wait_until([&] { return rows_written(victim) >= goal; });
        if (sitting % 3 == 0) {
            pause(10'000);
        } else {
            process.wait_until([&] { return has_draft(victim, sitting % 3 == 1 ? "out" : "out/fields"); });
        }
        process.signal(SIGKILL);
        if (const Outcome outcome = process.wait(); outcome.status != 0) {
            expect(outcome, 128 + SIGKILL);
            ++killed;
            in_mid_write += has_draft(victim, "out") || has_draft(victim, "out/fields") ? 1 : 0;
        } else {
            // On a busy machine a run may get away to its end. The next one takes the kills that are left.
            expect_same_bits(victim, reference);
            std::filesystem::remove_all(victim / "out");
        }
    }
    MESSAGE("Killed ", killed, " times under way, ", in_mid_write, " of them in mid-write.");
    expect(victim.meniscus(command + options), 0);
    expect_same_bits(victim, reference);
}

} // namespace

TEST_CASE("killed at 50 moments and restarted each time, a run ends bit for bit as one left alone") {
    kill_often(50, "");
}

TEST_CASE("and so does one on 2 ranks") {
    kill_often(3, "--ranks 2 --set time.end=2");
}
