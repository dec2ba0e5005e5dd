#include "report/jpeg.hpp"

#include <meniscus/error.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>

// It uses FILE and size_t without declaring them.
#include <jpeglib.h>

namespace meniscus::report {
namespace {

struct Compressor {
    jpeg_compress_struct state{};
    jpeg_error_mgr errors{};
    unsigned char* file = nullptr;
    unsigned long size = 0;

    Compressor() {
        state.err = jpeg_std_error(&errors);
        // The library's own handler would end the process.
        errors.error_exit = [](j_common_ptr failed) {
            std::array<char, JMSG_LENGTH_MAX> message{};
            failed->err->format_message(failed, message.data());
            throw RunError(std::string("Cannot make a picture: ") + message.data());
        };
        jpeg_create_compress(&state);
        jpeg_mem_dest(&state, &file, &size);
    }
    Compressor(const Compressor&) = delete;
    Compressor& operator=(const Compressor&) = delete;
    ~Compressor() {
        // The library moves the buffer as it grows, and only this call brings `file` up to date.
        state.dest->term_destination(&state);
        jpeg_destroy_compress(&state);
        std::free(file);
    }
};

} // namespace

std::string jpeg(std::span<const std::uint8_t> rgb, int width, int quality) {
    const std::size_t row_size = 3 * static_cast<std::size_t>(width);
    Compressor compressor;
    jpeg_compress_struct& state = compressor.state;
    state.image_width = width;
    state.image_height = rgb.size() / row_size;
    state.input_components = 3;
    state.in_color_space = JCS_RGB;
    jpeg_set_defaults(&state);
    jpeg_set_quality(&state, quality, TRUE);
    state.optimize_coding = TRUE;
    if (quality >= 85) {
        // Colour at half the resolution, which is the default, blurs outlines more than this quality does.
        state.comp_info[0].h_samp_factor = 1;
        state.comp_info[0].v_samp_factor = 1;
    }
    jpeg_start_compress(&state, TRUE);
    while (state.next_scanline < state.image_height) {
        auto* row = const_cast<JSAMPROW>(&rgb[state.next_scanline * row_size]);
        jpeg_write_scanlines(&state, &row, 1);
    }
    jpeg_finish_compress(&state);
    return {reinterpret_cast<const char*>(compressor.file), compressor.size};
}

} // namespace meniscus::report
