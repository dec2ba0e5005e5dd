/// Files as editors and spreadsheets save them give the clean file's result.
#include "folder.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// Text of one byte a character, as UTF-8 (width 1), UTF-16 or UTF-32.
std::string encoded(const std::string& latin1, std::size_t width, bool big_endian = false) {
    std::string bytes;
    for (const char c : latin1) {
        const auto code = static_cast<unsigned char>(c);
        if (width == 1 && code >= 0x80) {
            bytes += {static_cast<char>(0xC0U | code >> 6U), static_cast<char>(0x80U | (code & 0x3FU))};
        } else {
            bytes.append(big_endian ? width - 1 : 0, '\0').append(1, c).append(big_endian ? 0 : width - 1, '\0');
        }
    }
    return bytes;
}

std::string with_line_ends(const std::string& text, const std::string& end) {
    std::string result;
    for (const char c : text) {
        result += c == '\n' ? end : std::string(1, c);
    }
    return result;
}

std::vector<std::string> encodings_of(const std::string& latin1) {
    const std::string windows = with_line_ends(latin1, "\r\n");
    return {encoded(latin1, 1),
            windows,
            with_line_ends(latin1, "\r"),
            "\xEF\xBB\xBF" + encoded(windows, 1),
            "\xFF\xFE" + encoded(windows, 2),
            "\xFE\xFF" + encoded(latin1, 2, true),
            encoded(latin1, 2),
            std::string("\xFF\xFE\0\0", 4) + encoded(latin1, 4)};
}

std::string listing(const std::string& file) {
    return replaced(bubble, "sphere: {center: [0.5, 0.5], radius: R}", "file: " + file);
}

} // namespace

TEST_CASE("any encoding and line end gives the same pipeline, with accents in comments and paths") {
    const Folder folder;
    const std::vector<std::string> pipelines = encodings_of("# Gr\xF6\xDF"
                                                            "e\ntitle: caf\xE9\n" +
                                                            listing("donn\xE9"
                                                                    "es.csv"));
    const std::vector<std::string> lists = encodings_of("Rayons en \xB5m\nx,y,radius\n0.5,1.5,0.25\n");
    for (std::size_t form = 0; form < pipelines.size(); ++form) {
        CAPTURE(form);
        folder.write("données.csv", lists[form]);
        const Pipeline pipeline = folder.load(pipelines[form]);
        CHECK(pipeline.title == "café");
        CHECK(pipeline.warnings.empty() == (form != 1 && form != 2)); // Those two are in a code page.
        CHECK(pipeline.problem.end_time == 3);
        CHECK(sphere(pipeline, 0).center == Vector{0.5, 1.5, 0});
    }
}

TEST_CASE("other spellings of numbers and of YAML give the same pipeline") {
    const std::vector<std::pair<const char*, const char*>> edits{
        {"24.5", "2.45e1"},
        {"24.5", "245.0D-1"},
        {"24.5", "+24.50 # N/m"},
        {"24.5", "\"24.5\""},
        {"24.5", "\u221224.5 * \u22121"},
        {"0.5, 0.5", ".5, 5E-1"},
        {"viscosity: 10", "viscosity: 010"},
        {"  size", "\u00A0\u00A0size"},
        {"format: 1", "%YAML 1.2\n---\nformat: 1"},
        {"[advection]}\n", "[advection]}\n...\n"},
        {"[advection]}\n", "[advection]}\n---\n"},
        {"[0.5, 0.5]", "[&c 0.5, *c]"},
        {"{density: 100, viscosity: 1}", "{<<: [{density: 100}, {density: 5, viscosity: 5}], viscosity: 1}"},
    };
    const Folder folder;
    const std::string clean = folder.load(bubble).resolved;
    for (const auto& [from, to] : edits) {
        CHECK(folder.load(replaced(bubble, from, to)).resolved == clean);
    }
}

TEST_CASE("a droplet list reads the same in every layout") {
    const std::vector<const char*> lists{
        "x,y,radius\n0.5,1.125,0.25\n-1,2,1e-3",
        "x;y;radius\n0,5;1,125;0,25\n-1;2;1,0E-03\n",
        "sep=;\nx;y;radius;\n0.5;1.125;0.25;\n-1;2;1.0D-3;\n",
        "x\ty\tradius\n0,5\t1,125\t,25\n-1\t2\t0,001\n",
        "  x     y    radius  \n  .5 \t1.125  .25\n -1    02    .001\n",
        "# x y radius\n0.5 1.125 0.25\n# the small one\n-1 2 0.001\n",
        "\"x\", \"y\", \"radius\"\n\"0,5\", \"1,125\", \"0,25\"\n\"-1\", \"2\", \"0,001\"\n",
        "Radius,note,Y,X\n0.25,\"a, \"\"b\"\"\nc\",1.125,0.5\n0.001,,2,-1\n",
        ",x,y,z,radius,note\n0,0.5,1.125,0,0.25\n1,-1,2,0.0,0.001,small\n",
        "#,x,y,radius\n1,0.5,1.125,0.25\n# 2,7,7,7\n3,-1,2,0.001\n",
        "x,y,radius\n0.5,1.125,0.25\n#7,7,7\n#small\n-1,2,0.001\n",
        "Run 7: x y radius\n,,\nx,y,radius\n\n0.5,1.125,0.25\n,,\n-1,2,0.001\n \n\n",
    };
    const Folder folder;
    for (const std::string list : lists) {
        INFO(list);
        folder.write("list.csv", list);
        check_holds(folder.load(listing("list.csv")).resolved, "x y radius\n      0.5 1.125 0.25\n      -1 2 0.001\n");
    }
}
