/// Builds a tree from yaml-cpp's events. Its own tree keeps duplicate keys, ignores `<<` and allows cycles.
#include "input/document.hpp"
#include "input/files.hpp"
#include "input/limits.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

namespace meniscus {
namespace {

[[noreturn]] void fail(const Place& place, const std::string& message) {
    throw InputError(place.text() + ": " + message);
}

class TreeBuilder final : public YAML::EventHandler {
public:
    explicit TreeBuilder(const Source& source) : source_(std::make_shared<Source>(source)) {
        root_.place = {source_, 0, 0};
    }

    [[nodiscard]] Node take_root() { return std::move(root_); }

    [[nodiscard]] Place place(const YAML::Mark& mark) const { return {source_, mark.line + 1, mark.column + 1}; }

    void OnDocumentStart(const YAML::Mark& mark) override {
        // Where yaml-cpp cannot go on, it reports empty documents for ever.
        if (documents_++ > 0 && mark.pos == document_start_) {
            fail(place(mark), "not valid YAML: this does not belong to what stands before it.");
        }
        document_start_ = mark.pos;
    }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { finish(start(Node{}, mark), anchor); }

    void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  const std::string& text) override {
        // Escapes in quoted text can make any character, so such text is decoded like the file's.
        const bool plain = std::ranges::all_of(text, [](char c) { return (c >= ' ' && c <= '~') || c == '\n'; });
        finish(start(Node::scalar(plain ? text : plain_text(decode_text(text, "UTF-8"), place(mark).text())), mark),
               anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            fail(place(mark), "this alias stands inside its own anchor, which makes a cycle.");
        }
        charge(found->second, open_.size(), place(mark));
        finish(found->second, YAML::NullAnchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({start(Node::list(), mark), anchor, {}, {}, {}});
    }
    void OnSequenceEnd() override { close(); }

    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({start(Node::map(), mark), anchor, {}, {}, {}});
    }
    void OnMapEnd() override { close(); }

private:
    /// A list or map that has not ended yet.
    struct Open {
        Node node;
        YAML::anchor_t anchor;
        /// The key whose value comes next.
        std::optional<Node> key;
        std::map<std::string, int> lines_of_keys;
        /// The value of `<<`.
        Node merged;
    };

    /// Counts a new node, or a copy of one, against the limits.
    void charge(const Node& node, std::size_t depth, const Place& place) {
        if (depth > input_limits::nesting) {
            fail(place, fmt::format("lists and maps nest deeper than the limit of {}.", input_limits::nesting));
        }
        const bool is_key = node.children.empty() && depth > 0 && depth == open_.size() && expects_key();
        values_ += is_key ? 0 : 1;
        bytes_ += node.text.size() + node.key.size();
        if (values_ > input_limits::values || bytes_ > input_limits::file_bytes) {
            fail(place, fmt::format("with its aliases expanded, the file is past the limit of {} values or {} MiB.",
                                    input_limits::values, input_limits::file_bytes >> 20U));
        }
        for (const Node& child : node.children) {
            charge(child, depth + 1, place);
        }
    }

    /// Before an item is added to a list. To read all of a long one would take seconds.
    void limit_bodies() const {
        const std::optional<Node>& section = open_.front().key;
        if (open_.size() == 2 && open_.back().node.children.size() == input_limits::bodies && section &&
            (section->text == "channels" || section->text == "solids")) {
            fail(open_.back().node.place, section->text + ": " + input_limits::too_many_bodies());
        }
    }

    [[nodiscard]] bool expects_key() const { return open_.back().node.is_map() && !open_.back().key; }

    Node start(Node node, const YAML::Mark& mark) {
        node.place = place(mark);
        if (documents_ > 1 && !node.is_null()) {
            fail(node.place, "a second YAML document starts here, and a file holds only one. Remove the '---' or "
                             "check the indentation.");
        }
        charge(node, open_.size(), node.place);
        return node;
    }

    void close() {
        Open open = std::move(open_.back());
        open_.pop_back();
        if (open.merged.is_list()) {
            for (Node& map : open.merged.children) {
                inherit(open, map);
            }
        } else if (open.lines_of_keys.contains("<<")) {
            inherit(open, open.merged);
        }
        finish(std::move(open.node), open.anchor);
    }

    /// A `<<` merge: the map's own keys win, then those of the earlier of the merged maps.
    static void inherit(Open& open, Node& map) {
        if (!map.is_map()) {
            fail(open.merged.key_place, "'<<' takes a map or a list of maps.");
        }
        for (Node& child : map.children) {
            if (open.lines_of_keys.emplace(child.key, child.key_place.line).second) {
                open.node.children.push_back(std::move(child));
            }
        }
    }

    void finish(Node node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            charge(node, 0, node.place);
            anchors_[anchor] = node;
        }
        if (open_.empty()) {
            if (documents_ == 1) {
                root_ = std::move(node);
            }
        } else if (open_.back().node.is_list()) {
            limit_bodies();
            open_.back().node.children.push_back(std::move(node));
        } else {
            add_to_map(open_.back(), std::move(node));
        }
    }

    static void add_to_map(Open& open, Node node) {
        if (!open.key) {
            check_key(open, node);
            open.key = std::move(node);
            return;
        }
        node.key = std::move(open.key->text);
        node.key_place = open.key->place;
        open.key.reset();
        if (node.is_null()) {
            node.place = node.key_place;
        }
        (node.key == "<<" ? open.merged : open.node.children.emplace_back()) = std::move(node);
    }

    static void check_key(Open& open, const Node& key) {
        if (!key.is_scalar() || key.text.size() > input_limits::key_length) {
            fail(key.place, fmt::format("a key must be a name of at most {} characters.", input_limits::key_length));
        }
        const auto [first, is_new] = open.lines_of_keys.emplace(key.text, key.place.line);
        if (!is_new) {
            fail(key.place,
                 fmt::format("duplicate key {}: line {} has it already.{}", in_quotes(key.text), first->second,
                             parse_number(key.text) ? " If the commas are decimal ones, write points." : ""));
        }
    }

    std::shared_ptr<const Source> source_;
    Node root_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Node> anchors_;
    std::size_t values_ = 0;
    std::size_t bytes_ = 0;
    int documents_ = 0;
    int document_start_ = 0;
};

/// yaml-cpp holds every token between a pair of brackets before it reports the first, so they are counted beforehand.
void check_token_count(const std::string& text, const Source& source) {
    const auto marks = std::ranges::count_if(
        text, [](char c) { return std::string_view("[]{},:?&*!'\"#|>").find(c) != std::string_view::npos; });
    if (static_cast<std::size_t>(marks) > input_limits::values) {
        throw InputError(fmt::format("{}: the file is past the limit of {} brackets, commas and other marks.",
                                     source.name, input_limits::values));
    }
}

/// The first line, up to the one numbered `last`, that is indented with a tab; 0 if there is none.
int line_with_tab(const std::string& text, int last) {
    std::istringstream lines(text);
    std::string line;
    for (int number = 1; number <= last && std::getline(lines, line); ++number) {
        const std::size_t start = line.find_first_not_of(" \t");
        if (start != std::string::npos && line[start] != '#' && line.find('\t') < start) {
            return number;
        }
    }
    return 0;
}
/// yaml-cpp's message, with the likely cause.
std::string explain(const YAML::Exception& error) {
    if (error.msg.ends_with("flow not found") || error.msg == YAML::ErrorMsg::FLOW_END) {
        return "a '[' or '{' on or before this line is not closed, or a comma is missing.";
    }
    if (error.msg == YAML::ErrorMsg::MAP_VALUE || error.msg.ends_with("not found")) {
        return error.msg + ". Check the indentation, and put text that holds ': ' in quotes.";
    }
    if (error.msg == YAML::ErrorMsg::UNKNOWN_TOKEN) {
        return "nothing can begin with the character here. Remove it, or put the text in quotes.";
    }
    return error.msg + ".";
}

} // namespace

Node parse_document(const std::string& text, const Source& source) {
    check_token_count(text, source);
    TreeBuilder builder(source);
    try {
        std::istringstream stream(text);
        YAML::Parser parser(stream);
        while (parser.HandleNextDocument(builder)) {
        }
    } catch (const YAML::Exception& error) {
        const Place place = builder.place(error.mark);
        if (const int line = line_with_tab(text, place.line); line > 0) {
            fail({place.source, line, 1}, "the line is indented with a tab, and YAML needs spaces.");
        }
        fail(place, "not valid YAML: " + explain(error));
    }
    return builder.take_root();
}

Node read_document(const std::filesystem::path& file) {
    const Text text = decode_text(read_bytes(file));
    return parse_document(plain_text(text, file.string()),
                          {file.string(), file, text.is_unicode() ? "" : text.encoding});
}

} // namespace meniscus
