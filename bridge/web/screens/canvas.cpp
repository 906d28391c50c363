#include "bridge/web/screens/canvas.h"

#include <pango/pangocairo.h>

#include <png.h>
#include <array>
#include <mutex>
#include <stdexcept>
#include <thread>

namespace caviar::web {
namespace {

template <class Handle, auto release>
using Owned = std::unique_ptr<Handle, decltype([](Handle* handle) { release(handle); })>;

void write(cairo_t* pen, PangoContext* context, const Stroke& stroke) {
    const Owned<PangoLayout, g_object_unref> layout(pango_layout_new(context));
    const Owned<PangoFontDescription, pango_font_description_free> font(
        pango_font_description_from_string(stroke.bold ? "Inter,Sans Bold" : "Inter,Sans"));
    pango_font_description_set_absolute_size(font.get(), stroke.box.height * 0.78 * PANGO_SCALE);
    pango_layout_set_font_description(layout.get(), font.get());
    pango_layout_set_width(layout.get(), static_cast<int>(stroke.box.width * PANGO_SCALE));
    pango_layout_set_ellipsize(layout.get(), PANGO_ELLIPSIZE_END);
    pango_layout_set_single_paragraph_mode(layout.get(), TRUE);
    pango_layout_set_text(layout.get(), stroke.text.c_str(), -1);
    cairo_move_to(pen, stroke.box.x, stroke.box.y);
    pango_cairo_show_layout(pen, layout.get());
}

/// Cairo's own writer takes eight bits a pixel.
std::string pngOf(cairo_surface_t* surface) {
    cairo_surface_flush(surface);
    const int stride = cairo_image_surface_get_stride(surface);
    const int height = cairo_image_surface_get_height(surface);
    const unsigned char* grey = cairo_image_surface_get_data(surface);
    std::vector<png_byte> pixels(grey, grey + std::ptrdiff_t{stride} * height);
    for (png_byte& each : pixels) each = each < 128 ? 0 : 1;
    const std::array<png_byte, 2> palette{0, 255};
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = static_cast<png_uint_32>(cairo_image_surface_get_width(surface));
    image.height = static_cast<png_uint_32>(height);
    image.format = PNG_FORMAT_GRAY | PNG_FORMAT_FLAG_COLORMAP;
    image.colormap_entries = palette.size();
    png_alloc_size_t size = pixels.size() + 1'024;
    std::string png(size, '\0');
    if (png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), stride,
                                  palette.data()) == 0) {
        throw std::runtime_error("The picture could not be encoded.");
    }
    png.resize(size);
    return png;
}

/// Pango looks for fonts on threads of its own, and aborts if it cannot start one. So this first
/// tests that threads can be started, and throws if not.
void requireSpareThreads() {
    std::array<std::jthread, 4> threads;
    for (std::jthread& each : threads) each = std::jthread([] {});
}

}  // namespace

/// The surface is a mask whose opaque pixels stand for white, so black is made by erasing.
std::string paint(int width, int height, const std::vector<Stroke>& strokes) {
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    requireSpareThreads();
    static PangoFontMap* const fonts =
        pango_cairo_font_map_new();  // Kept, with the fonts that it loads.
    const Owned<PangoContext, g_object_unref> context(pango_font_map_create_context(fonts));
    const Owned<cairo_font_options_t, cairo_font_options_destroy> options(
        cairo_font_options_create());
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_NONE);
    pango_cairo_context_set_font_options(context.get(), options.get());

    const Owned<cairo_surface_t, cairo_surface_destroy> surface(
        cairo_image_surface_create(CAIRO_FORMAT_A8, width, height));
    const Owned<cairo_t, cairo_destroy> pen(cairo_create(surface.get()));
    cairo_set_antialias(pen.get(), CAIRO_ANTIALIAS_NONE);
    cairo_paint(pen.get());
    for (const Stroke& each : strokes) {
        cairo_set_operator(pen.get(), each.white ? CAIRO_OPERATOR_OVER : CAIRO_OPERATOR_DEST_OUT);
        if (!each.text.empty()) {
            write(pen.get(), context.get(), each);
            continue;
        }
        cairo_rectangle(pen.get(), each.box.x, each.box.y, each.box.width, each.box.height);
        cairo_fill(pen.get());
    }
    return pngOf(surface.get());
}

}  // namespace caviar::web
