#include <meniscus/text.hpp>

#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

namespace meniscus {
namespace {

std::string detected_encoding(std::string_view bytes) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
    ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<int>(bytes.size()), &status);
    const char* name = ucsdet_getName(ucsdet_detect(detector.getAlias(), &status), &status);
    return U_SUCCESS(status) ? name : "";
}

/// Returns before a line feed belong to it; a file that was converted twice has two.
std::string with_line_feeds(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    for (std::size_t end = text.find('\r'); end != std::string_view::npos; end = text.find('\r')) {
        const std::size_t next = std::min(text.find_first_not_of('\r', end), text.size());
        result.append(text.substr(0, end)).append(text.substr(next).starts_with('\n') ? 0 : next - end, '\n');
        text.remove_prefix(next);
    }
    return result.append(text);
}

} // namespace

Text decode_text(std::string_view bytes, const std::string& encoding) {
    Text text{{}, encoding.empty() ? detected_encoding(bytes) : encoding};
    const icu::UnicodeString wide(bytes.data(), static_cast<int>(bytes.size()), text.encoding.c_str());
    wide.tempSubString(wide[0] == u'\uFEFF' ? 1 : 0).toUTF8String(text.utf8);
    text.utf8 = with_line_feeds(text.utf8);
    return text;
}

std::string folded_case(std::string_view name) {
    std::string folded;
    return icu::UnicodeString::fromUTF8(name).foldCase().toUTF8String(folded);
}

} // namespace meniscus
