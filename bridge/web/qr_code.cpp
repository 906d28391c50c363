#include "bridge/web/qr_code.h"

#include <fmt/core.h>
#include <qrencode.h>

#include <memory>

namespace caviar::web {

Html qrCodeOf(const Pen& html, const std::string& text, std::string_view label) {
    constexpr int margin = 4;  // The quiet zone of ISO/IEC 18004.
    const std::unique_ptr<QRcode, decltype(&QRcode_free)> code(
        QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M), QRcode_free);
    if (!code) return {};
    std::string path;
    for (int y = 0; y < code->width; ++y) {
        for (int x = 0, run = 0; x <= code->width; ++x) {
            const bool dark = x < code->width && (code->data[y * code->width + x] & 1U) != 0;
            if (!dark && run > 0) {
                path += fmt::format("M{} {}.5h{}", margin + x - run, margin + y, run);
            }
            run = dark ? run + 1 : 0;
        }
    }
    const int side = code->width + 2 * margin;
    return html(
        R"(<svg class="qr" role="img" aria-label="{}" viewBox="0 0 {} {}" shape-rendering="crispEdges">
        <rect width="{}" height="{}" fill="#fff"/><path stroke="#000" d="{}"/></svg>)",
        label, side, side, side, side, path);
}

}  // namespace caviar::web
