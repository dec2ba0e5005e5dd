#include "png_file.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>
#include <png.h>

#include <cstring>

namespace meniscus::shapes {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t most_pixels = 64'000;
#else
constexpr std::size_t most_pixels = 64'000'000;
#endif

/// The library's simpler interface would apply a gamma curve to some files, which moves an anti-aliased edge.
class PngReader {
public:
    explicit PngReader(std::string_view bytes)
        : rest_(bytes),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, fail, [](png_structp, const char*) {})),
          info_(png_create_info_struct(png_)) {
        if (info_ == nullptr) {
            throw std::bad_alloc();
        }
        png_set_read_fn(png_, this, take);
    }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

    Shades read() {
        attempt([&] {
            png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
            png_read_info(png_, info_);
        });
        const std::size_t width = png_get_image_width(png_, info_);
        const std::size_t height = png_get_image_height(png_, info_);
        if (width * height > most_pixels) {
            throw InputError(fmt::format("it has {} by {} pixels, which is past the limit of {} in all. A few pixels "
                                         "for each cell are enough.",
                                         width, height, most_pixels));
        }
        int passes = 1;
        attempt([&] {
            png_set_expand(png_);
            png_set_scale_16(png_);
            png_set_gray_to_rgb(png_);
            png_set_add_alpha(png_, 0xFF, PNG_FILLER_AFTER);
            passes = png_set_interlace_handling(png_);
            png_read_update_info(png_, info_);
        });
        // An interlaced file comes back to each row, so all must be held.
        std::vector<png_byte> rows(4 * width * (passes > 1 ? height : 1));
        Shades shades{static_cast<int>(width), static_cast<int>(height), std::vector<std::uint8_t>(width * height)};
        for (std::size_t n = 0; n < passes * height; ++n) {
            const std::size_t y = n % height;
            png_byte* const row = &rows[passes > 1 ? 4 * width * y : 0];
            attempt([&] { png_read_row(png_, row, nullptr); });
            for (std::size_t x = 0; x < width && n >= (passes - 1) * height; ++x) {
                shades.darkness[(height - 1 - y) * width + x] = darkness_of(row + 4 * x);
            }
        }
        return shades;
    }

private:
    /// One less the luma of ITU-R BT.601, times the opacity.
    static std::uint8_t darkness_of(const png_byte* rgba) {
        const int luma = 299 * rgba[0] + 587 * rgba[1] + 114 * rgba[2];
        return static_cast<std::uint8_t>(((255'000 - luma) * rgba[3] + 127'500) / 255'000);
    }

    /// The library reports an error by a long jump, so `calls` must own nothing.
    template <class Calls>
    void attempt(Calls calls) {
        if (setjmp(png_jmpbuf(png_)) != 0) {
            throw InputError(fmt::format("the PNG file is damaged: {}.", error_));
        }
        calls();
    }

    static void fail(png_structp png, const char* message) {
        static_cast<PngReader*>(png_get_error_ptr(png))->error_ = message;
        png_longjmp(png, 1);
    }

    static void take(png_structp png, png_bytep target, std::size_t count) {
        std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
        if (count > rest.size()) {
            png_error(png, "it is cut short");
        }
        std::memcpy(target, rest.data(), count);
        rest.remove_prefix(count);
    }

    std::string_view rest_;
    std::string error_;
    png_structp png_;
    png_infop info_;
};

} // namespace

Shades read_png(std::string_view bytes) {
    if (!bytes.starts_with("\x89PNG")) {
        throw InputError(fmt::format("it is {}. Save the picture as PNG.",
                                     bytes.starts_with("\xFF\xD8") ? "a JPEG file" : "no PNG file"));
    }
    return PngReader(bytes).read();
}

} // namespace meniscus::shapes
